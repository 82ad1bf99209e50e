#pragma once

#include "analysis/statistics/estimate.h"

#include <optional>
#include <span>
#include <vector>

namespace somnopulse::statistics {

struct Correlation {
    Estimate r; ///< The interval is from Fisher's z.
    Measure p;  ///< From Student's t.
};

/// `effectiveCount` stands for the number of pairs in the interval and in p, when the pairs are not independent.
Correlation pearson(std::span<const double> x, std::span<const double> y, std::optional<double> effectiveCount = {});

/// Pearson's r of the ranks. The interval uses the variance of Bonett and Wright 2000.
Correlation spearman(std::span<const double> x, std::span<const double> y);

/// From 1, with equal values sharing the mean of their places.
std::vector<double> ranks(std::span<const double> values);

}
