#include "analysis/variability/nonlinear/templates.h"

#include "analysis/dsp/vectors.h"
#include "analysis/variability/nonlinear/neighbours.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace somnopulse::variability {
namespace {

/// Sets of positions in a short series, a row of words each. Position j is bit j / width of word j % width, so the
/// set of the positions k further on is the same row read from word k. Each row has `overhang` more words for that.
class PositionSets {
public:
    PositionSets(std::size_t rows, std::size_t positions, std::size_t overhang)
        : width_(std::max((positions + 63) / 64, overhang)), stride_(width_ + overhang), words_(rows * stride_) {}

    std::size_t width() const { return width_; }
    std::size_t stride() const { return stride_; }
    std::uint64_t* operator[](std::size_t row) { return &words_[row * stride_]; }

    void insert(std::size_t row, std::uint32_t position) {
        const std::uint32_t word = position % static_cast<std::uint32_t>(width_);
        const std::uint64_t bit = std::uint64_t{1} << position / static_cast<std::uint32_t>(width_);
        (*this)[row][word] |= bit;
        if (width_ + word < stride_)
            (*this)[row][width_ + word] |= bit >> 1;
    }

private:
    std::size_t width_;
    std::size_t stride_;
    std::vector<std::uint64_t> words_;
};

/// For each value, the positions of those close to it: the difference of two sets of all that rank below some value.
PositionSets closeSets(const std::vector<double>& values, std::size_t m, double tolerance) {
    const RankedAxis axis(values, tolerance);
    PositionSets below(values.size() + 1, values.size(), m);
    for (std::size_t rank = 0; rank < values.size(); ++rank) {
        std::copy_n(below[rank], below.stride(), below[rank + 1]);
        below.insert(rank + 1, axis.pointAt[rank]);
    }
    PositionSets close(values.size(), values.size(), m);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Reach reach = axis.reachAt[axis.rankOf[i]];
        std::transform(below[reach.high], below[reach.high] + below.stride(), below[reach.low], close[i],
                       std::bit_xor());
    }
    return close;
}

/// Compares 64 templates at a time, and takes memory that grows as the square of the length.
TemplateMatches matchesByBits(const dsp::Runs& runs, std::size_t m, double tolerance) {
    std::vector<double> values;
    std::vector<std::size_t> room; // The values from each one to the end of its run.
    values.reserve(dsp::sampleCount(runs));
    room.reserve(values.capacity());
    for (const auto run : runs) {
        values.insert(values.end(), run.begin(), run.end());
        for (std::size_t left = run.size(); left > 0; --left)
            room.push_back(left);
    }
    PositionSets close = closeSets(values, m, tolerance);
    PositionSets starts(2, values.size(), m);
    for (std::uint32_t i = 0; i < values.size(); ++i) {
        if (room[i] >= m)
            starts.insert(0, i);
        if (room[i] > m)
            starts.insert(1, i);
    }
    TemplateMatches matches;
    matches.shorter.reserve(values.size());
    matches.longer.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (room[i] < m)
            continue;
        const std::uint64_t extends = room[i] > m ? ~std::uint64_t{0} : 0;
        const std::uint64_t* next = close[room[i] > m ? i + m : i] + m;
        // Compiled for a newer processor, to count bits in one instruction.
        const auto [shorter, extending, longer] = dsp::withWideVectors([&] {
            std::array<int, 3> counts{};
            for (std::size_t w = 0; w < close.width(); ++w) {
                std::uint64_t matching = starts[0][w];
                for (std::size_t k = 0; k < m; ++k)
                    matching &= close[i + k][w + k];
                counts[0] += std::popcount(matching);
                matching &= starts[1][w] & extends;
                counts[1] += std::popcount(matching);
                counts[2] += std::popcount(matching & next[w]);
            }
            return counts;
        });
        matches.shorter.push_back(shorter);
        matches.shorterThatExtend += extending;
        if (room[i] > m)
            matches.longer.push_back(longer);
    }
    return matches;
}

struct Template {
    double first = 0;
    const double* values = nullptr;
    bool extends = false;
};

/// `templates` are in rising order of their first values.
std::vector<std::int32_t> matchCounts(const std::vector<Template>& templates, std::size_t length, double tolerance) {
    if (length == 0)
        return std::vector<std::int32_t>(templates.size(), static_cast<std::int32_t>(templates.size()));
    std::vector<std::vector<double>> columns(length, std::vector<double>(templates.size()));
    for (std::size_t k = 0; k < length; ++k)
        std::ranges::transform(templates, columns[k].begin(), [&](const Template& one) { return one.values[k]; });
    return neighbourCounts(columns, tolerance);
}

TemplateMatches matchesBySorting(const dsp::Runs& runs, std::size_t m, double tolerance) {
    std::vector<Template> all;
    all.reserve(dsp::sampleCount(runs));
    for (const auto run : runs) {
        for (std::size_t i = 0; i < run.size() && i + m <= run.size(); ++i)
            all.push_back({run[i], &run[i], i + m < run.size()});
    }
    std::ranges::sort(all, {}, &Template::first);
    std::vector<Template> extending;
    std::vector<Template> ending;
    extending.reserve(all.size());
    for (const Template& one : all)
        (one.extends ? extending : ending).push_back(one);

    TemplateMatches matches{matchCounts(all, m, tolerance), matchCounts(extending, m + 1, tolerance)};
    // Takes out the pairs with a template that ends a run; those between two such were never in.
    const std::vector<std::int32_t> amongEnding = matchCounts(ending, m, tolerance);
    matches.shorterThatExtend = std::accumulate(amongEnding.begin(), amongEnding.end(), 0.0);
    for (std::size_t i = 0; i < all.size(); ++i)
        matches.shorterThatExtend += all[i].extends ? matches.shorter[i] : -matches.shorter[i];
    return matches;
}

}

TemplateMatches templateMatches(const dsp::Runs& runs, std::size_t m, double tolerance) {
    constexpr std::size_t shortSeries = 1500;
    return m > 0 && dsp::sampleCount(runs) <= shortSeries ? matchesByBits(runs, m, tolerance)
                                                          : matchesBySorting(runs, m, tolerance);
}

}
