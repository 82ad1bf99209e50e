#include "analysis/variability/nonlinear/entropy.h"

#include "analysis/variability/intervals.h"
#include "analysis/variability/nonlinear/neighbours.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace somnopulse::variability {
namespace {

constexpr std::size_t fewestTemplates = 20;

struct Template {
    double first = 0;
    const double* values = nullptr;
    bool extends = false; ///< Its run holds one more value after it.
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

/// The mean logarithm of the share of templates that match.
double meanLogShare(const std::vector<std::int32_t>& counts) {
    // One logarithm serves many counts: their product is taken until it nears the largest double.
    double sum = 0;
    double product = 1;
    for (const std::int32_t count : counts) {
        product *= count;
        if (product > 1e290) {
            sum += std::log(product);
            product = 1;
        }
    }
    const auto n = static_cast<double>(counts.size());
    return (sum + std::log(product)) / n - std::log(n);
}

double totalOf(const std::vector<std::int32_t>& counts) {
    return std::accumulate(counts.begin(), counts.end(), 0.0);
}

}

Entropies entropiesOf(const dsp::Runs& runs, int dimension, double tolerance) {
    const auto m = static_cast<std::size_t>(dimension);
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
    if (extending.size() < fewestTemplates)
        return {Measure::absent("too few values"), Measure::absent("too few values")};
    if (!(tolerance > 0))
        return {Measure::absent(constantSeries), Measure::absent(constantSeries)};

    const std::vector<std::int32_t> shorter = matchCounts(all, m, tolerance);
    const std::vector<std::int32_t> longer = matchCounts(extending, m + 1, tolerance);

    // Sample entropy counts pairs of distinct templates that both extend: take out the pairs with one that ends a run.
    const auto selfMatches = static_cast<double>(extending.size());
    double shorterPairs = totalOf(matchCounts(ending, m, tolerance)) - selfMatches;
    for (std::size_t i = 0; i < all.size(); ++i)
        shorterPairs += all[i].extends ? shorter[i] : -shorter[i];
    const double longerPairs = totalOf(longer) - selfMatches;
    return {meanLogShare(shorter) - meanLogShare(longer),
            longerPairs > 0 ? Measure(std::log(shorterPairs / longerPairs)) : Measure::absent("no matches")};
}

}
