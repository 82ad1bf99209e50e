#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace somnopulse::variability {

/// For each point, how many points (itself included) lie closer than `tolerance` in every coordinate.
/// `columns` holds one coordinate each, and the points are in rising order of the first.
/// Up to three coordinates the time grows about as n^1.3, and beyond that as n².
std::vector<std::int32_t> neighbourCounts(std::span<const std::vector<double>> columns, double tolerance);

}
