#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace somnopulse::dsp {

/// For each finite value, a quantile (as dsp::quantile) of those within `reach` places of it, fewer at the ends.
std::vector<double> runningQuantile(std::span<const double> values, std::size_t reach, double share);

/// The upper quartile less the lower, over the same windows.
std::vector<double> runningInterquartileRange(std::span<const double> values, std::size_t reach);

/// A running summary beside the values that it was taken of.
struct RunningSummary {
    std::vector<double> values;
    std::vector<double> results;
};

using Summarise = std::function<std::vector<double>(std::span<const double> values, std::size_t reach)>;

/// `summarise(values, reach)`, worked out only within reach of where `values` differ from the earlier ones, which must
/// have been summarised in the same way.
RunningSummary updated(const RunningSummary& earlier, std::vector<double> values, std::size_t reach,
                       const Summarise& summarise);

}
