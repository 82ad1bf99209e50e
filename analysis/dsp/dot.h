#pragma once

#include <cstddef>

namespace somnopulse::dsp {

/// Four doubles as one value, at any address that a double may have (an extension of GCC and Clang). Sums that are
/// kept by lane add up in the same order on every processor.
using FourDoubles [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

inline const FourDoubles& fourAt(const double* first) {
    return *reinterpret_cast<const FourDoubles*>(first);
}

inline FourDoubles& fourAt(double* first) {
    return *reinterpret_cast<FourDoubles*>(first);
}

inline double sumOfLanes(const FourDoubles& lanes) {
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

/// The sum of x[i] * y[i].
double dot(const double* x, const double* y, std::size_t count);

}
