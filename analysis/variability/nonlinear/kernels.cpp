#include "analysis/variability/nonlinear/kernels.h"

#include <array>

namespace somnopulse::variability {
namespace {

double dotInLanes(const double* x, const double* y, std::size_t count) {
    std::array<double, 16> sums{};
    std::size_t i = 0;
    for (; i + 16 <= count; i += 16) {
#pragma GCC unroll 16
        for (std::size_t lane = 0; lane < 16; ++lane)
            sums[lane] += x[i + lane] * y[i + lane];
    }
    std::array<double, 4> rest{};
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < 4; ++lane)
        rest[lane] = (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]);
    for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 4
        for (std::size_t lane = 0; lane < 4; ++lane)
            rest[lane] += x[i + lane] * y[i + lane];
    }
    double sum = (rest[0] + rest[2]) + (rest[1] + rest[3]);
    for (; i < count; ++i)
        sum += x[i] * y[i];
    return sum;
}

/// A strip of columns stays in registers while the rows go by.
template <std::size_t Width>
void subtractStrip(double* row, const double* rows, std::size_t stride, std::span<const double> weights) {
    std::array<double, Width> sums{};
    for (const double weight : weights) {
#pragma GCC unroll 16
        for (std::size_t j = 0; j < Width; ++j)
            sums[j] += weight * rows[j];
        rows += stride;
    }
#pragma GCC unroll 16
    for (std::size_t j = 0; j < Width; ++j)
        row[j] -= sums[j];
}

void subtractInStrips(double* row, const double* rows, std::size_t stride, std::span<const double> weights,
                      std::size_t width) {
    std::size_t j = 0;
    for (; j + 16 <= width; j += 16)
        subtractStrip<16>(row + j, rows + j, stride, weights);
    if (width - j == 12)
        subtractStrip<12>(row + j, rows + j, stride, weights);
    else if (width - j == 8)
        subtractStrip<8>(row + j, rows + j, stride, weights);
    else if (width - j == 4)
        subtractStrip<4>(row + j, rows + j, stride, weights);
}

#if defined(__x86_64__) && defined(__GNUC__)
template <auto Loop, typename... Arguments>
[[gnu::target("avx2"), gnu::flatten]] auto withAvx2(Arguments... arguments) {
    return Loop(arguments...);
}

template <auto Loop, typename... Arguments>
auto withWidestVectors(Arguments... arguments) {
    return __builtin_cpu_supports("avx2") ? withAvx2<Loop>(arguments...) : Loop(arguments...);
}
#else
template <auto Loop, typename... Arguments>
auto withWidestVectors(Arguments... arguments) {
    return Loop(arguments...);
}
#endif

}

double wideDot(const double* x, const double* y, std::size_t count) {
    return withWidestVectors<dotInLanes>(x, y, count);
}

void subtractRows(double* row, const double* rows, std::size_t stride, std::span<const double> weights,
                  std::size_t width) {
    withWidestVectors<subtractInStrips>(row, rows, stride, weights, width);
}

}
