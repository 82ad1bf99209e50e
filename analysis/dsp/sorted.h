#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace somnopulse::dsp {

/// As quantile(), of one or more values in rising order.
inline double quantileOfSorted(const std::vector<double>& sorted, double share) {
    const double position = share * static_cast<double>(std::ssize(sorted) - 1);
    const auto lower = static_cast<std::ptrdiff_t>(position);
    const double upper = sorted[std::min(lower + 1, std::ssize(sorted) - 1)];
    return sorted[lower] + (position - static_cast<double>(lower)) * (upper - sorted[lower]);
}

}
