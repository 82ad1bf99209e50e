#include "analysis/alignment/grid.h"

#include <algorithm>
#include <cmath>

namespace somnopulse::alignment {
namespace {

Grid emptyGrid(TimeSpan span, double rateHz) {
    constexpr double longestS = 31 * 86400.0;
    const bool usable = span.durationS() > 0 && span.durationS() <= longestS;
    return {span.startS, rateHz,
            std::vector<double>(usable ? static_cast<std::size_t>(span.durationS() * rateHz) + 1 : 0, NAN)};
}

/// The mean of the values present within `reach` places, for one place after another from the first.
template <typename ValueAt>
class MovingMean {
public:
    MovingMean(ValueAt valueAt, std::ptrdiff_t size, std::ptrdiff_t reach)
        : valueAt_(valueAt), size_(size), reach_(reach) {
        for (std::ptrdiff_t i = 0; i < reach; ++i)
            weigh(i, 1);
    }

    /// NaN where the value itself is missing.
    double next() {
        weigh(place_ + reach_, 1);
        weigh(place_ - reach_ - 1, -1);
        return std::isnan(valueAt_(place_++)) ? NAN : sum_ / count_;
    }

private:
    void weigh(std::ptrdiff_t i, double sign) {
        if (i >= 0 && i < size_ && !std::isnan(valueAt_(i))) {
            sum_ += sign * valueAt_(i);
            count_ += sign;
        }
    }

    ValueAt valueAt_;
    std::ptrdiff_t size_;
    std::ptrdiff_t reach_;
    std::ptrdiff_t place_ = 0;
    double sum_ = 0;
    double count_ = 0;
};

}

std::ptrdiff_t Grid::indexAt(double timeS) const {
    return static_cast<std::ptrdiff_t>(std::floor(std::clamp((timeS - startS) * rateHz, -1e12, 1e12) + 0.5));
}

double Grid::valueAt(double timeS) const {
    const double position = (timeS - startS) * rateHz;
    if (!(position >= 0 && position + 1 < static_cast<double>(values.size())))
        return NAN;
    const auto index = static_cast<std::ptrdiff_t>(position);
    return values[index] + (position - static_cast<double>(index)) * (values[index + 1] - values[index]);
}

Grid intervalGrid(const std::vector<Interval>& intervals) {
    if (intervals.empty())
        return {.rateHz = 2};
    Grid grid = emptyGrid({intervals.front().startS, intervals.back().endS}, 2);
    auto interval = intervals.begin();
    for (std::ptrdiff_t i = 0; i < std::ssize(grid.values); ++i) {
        while (interval + 1 != intervals.end() && interval->endS <= grid.timeAt(i))
            ++interval;
        if (interval->startS <= grid.timeAt(i))
            grid.values[i] = interval->ms();
    }
    return grid;
}

Grid rateGrid(const std::vector<Interval>& intervals) {
    const Grid lengths = intervalGrid(intervals);
    Grid grid{lengths.startS};
    for (std::size_t i = 0; i < lengths.values.size(); i += 2)
        grid.values.push_back(60000 / lengths.values[i]);
    return grid;
}

Grid trendGrid(const Signal& signal, double lowest, double highest) {
    Grid grid = emptyGrid(signal.span(), 1);
    if (grid.values.empty())
        return grid;
    std::vector<int> counts(grid.values.size());
    // A sample of a slower signal stands for each second until the next.
    const auto held = static_cast<std::ptrdiff_t>(std::clamp(std::ceil(1 / signal.rateHz), 1.0, 30.0));
    constexpr std::size_t block = 1 << 16;
    for (const Segment& segment : signal.segments) {
        for (std::size_t first = 0; first < segment.count; first += block) {
            const std::vector<float> samples =
                signal.read({0, segment.first + first, std::min(block, segment.count - first)});
            for (std::size_t i = 0; i < samples.size(); ++i) {
                if (!(samples[i] >= lowest && samples[i] <= highest))
                    continue;
                const std::ptrdiff_t from =
                    grid.indexAt(segment.startS + static_cast<double>(first + i) / signal.rateHz);
                for (std::ptrdiff_t at = from; at < std::min(from + held, std::ssize(counts)); ++at) {
                    double& mean = grid.values[at];
                    mean = ++counts[at] == 1 ? samples[i] : mean + (samples[i] - mean) / counts[at];
                }
            }
        }
    }
    return grid;
}

Grid swingsOf(const Grid& grid, double fastestS, double slowestS) {
    const auto meanOver = [&](double seconds, auto valueAt) {
        return MovingMean(valueAt, std::ssize(grid.values), static_cast<std::ptrdiff_t>(seconds * grid.rateHz / 2));
    };
    const auto valueAt = [&](std::ptrdiff_t i) { return grid.values[i]; };
    auto smoothed = meanOver(fastestS, valueAt);
    auto baseline = meanOver(slowestS, valueAt);
    std::vector<float> swings(grid.values.size());
    std::ranges::generate(swings, [&] { return static_cast<float>(smoothed.next() - baseline.next()); });
    auto sizes = meanOver(2 * slowestS, [&](std::ptrdiff_t i) { return std::abs(swings[i]); });
    Grid result{grid.startS, grid.rateHz};
    result.values.reserve(swings.size());
    for (const float swing : swings) {
        const double size = sizes.next();
        result.values.push_back(size > 1e-6 ? std::clamp(swing / size, -2.5, 2.5) : 0);
    }
    return result;
}

}
