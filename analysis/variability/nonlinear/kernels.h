#pragma once

#include <cstddef>
#include <span>

/// The two loops that noise titration spends its time in. They use AVX2 where the processor has it, with the same
/// order of additions, so the result is the same either way.
namespace somnopulse::variability {

/// The sum of x[i] * y[i], for a few hundred terms.
double wideDot(const double* x, const double* y, std::size_t count);

/// row[j] -= weights[k] * rows[k * stride + j], for every k and each j below `width`, which is a multiple of 4.
void subtractRows(double* row, const double* rows, std::size_t stride, std::span<const double> weights,
                  std::size_t width);

}
