#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace somnopulse::variability {

using Rank = std::int32_t;

/// The ranks from `low` up to but not including `high`.
struct Reach {
    Rank low = 0;
    Rank high = 0;

    bool holds(Rank rank) const {
        return static_cast<std::uint32_t>(rank - low) < static_cast<std::uint32_t>(high - low);
    }
};

/// One coordinate with its values replaced by ranks, so that "close" becomes a range of whole numbers.
struct RankedAxis {
    std::vector<Rank> pointAt;
    std::vector<Rank> rankOf;
    std::vector<Reach> reachAt; ///< By rank.

    RankedAxis(const std::vector<double>& values, double tolerance);
};

/// For each point, how many points (itself included) lie closer than `tolerance` in every coordinate.
/// The tolerance is above zero. `columns` holds one coordinate each, and the points are in rising order of the first.
/// Up to three coordinates the time grows about as n^1.3, and beyond that as n².
std::vector<std::int32_t> neighbourCounts(std::span<const std::vector<double>> columns, double tolerance);

}
