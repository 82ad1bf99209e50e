#pragma once

#include <array>
#include <cstddef>

namespace somnopulse::dsp {

/// The sum of x[i] * y[i]. Eight partial sums let the compiler use vectors without changing the order of additions,
/// so the result is the same on every processor.
inline double dot(const double* x, const double* y, std::size_t count) {
    std::array<double, 8> sums{};
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) {
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < 8; ++lane)
            sums[lane] += x[i + lane] * y[i + lane];
    }
    double rest = 0;
    for (; i < count; ++i)
        rest += x[i] * y[i];
    return rest + ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

}
