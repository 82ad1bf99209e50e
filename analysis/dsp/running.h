#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace somnopulse::dsp {

/// For each finite value, a quantile (as dsp::quantile) of those within `reach` places of it, fewer at the ends.
std::vector<double> runningQuantile(std::span<const double> values, std::size_t reach, double share);

/// The upper quartile less the lower, over the same windows.
std::vector<double> runningInterquartileRange(std::span<const double> values, std::size_t reach);

}
