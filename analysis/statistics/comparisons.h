#pragma once

#include "analysis/statistics/estimate.h"

#include <cstddef>
#include <span>
#include <vector>

/// Tests of location, on finite values. A difference is the first sample minus the second.
namespace somnopulse::statistics {

struct Comparison {
    TestResult test;
    Estimate difference;
};

/// Student's t with a pooled variance.
Comparison studentT(std::span<const double> first, std::span<const double> second);
/// Welch's t for unequal variances.
Comparison welchT(std::span<const double> first, std::span<const double> second);
Comparison pairedT(std::span<const double> first, std::span<const double> second);

/// The Mann-Whitney U of the first sample, which is Wilcoxon's rank-sum test. As in SciPy, p is exact when there are
/// no ties and a sample has at most 8 values; otherwise it is normal, corrected for ties and continuity.
TestResult mannWhitney(std::span<const double> first, std::span<const double> second);

/// The median of all differences between the samples, with the interval that the rank-sum test gives
/// (Hodges and Lehmann 1963; Bauer 1972). As in R, the ranks are exact under 50 values a sample.
Estimate hodgesLehmann(std::span<const double> first, std::span<const double> second);

/// Wilcoxon's signed-rank test; the statistic is the smaller rank sum, and zero differences are dropped. As in SciPy,
/// p is exact up to 50 pairs, or up to 13 with ties or zeros; otherwise it is normal, corrected for ties.
TestResult signedRank(std::span<const double> first, std::span<const double> second);

struct Contrast {
    std::size_t first = 0;
    std::size_t second = 0;
    Comparison comparison; ///< The statistic is Scheffé's F, on the degrees of freedom of the ANOVA.
};

struct Anova {
    TestResult test;
    double betweenMeanSquare = 0;
    double withinMeanSquare = 0;
    std::vector<Contrast> scheffe; ///< Each pair of groups that have values, with simultaneous intervals.
};

/// One-way analysis of variance. Empty groups are passed over.
Anova oneWayAnova(const std::vector<std::vector<double>>& groups);

/// `p` times the number of tests, and at most 1.
Measure bonferroni(const Measure& p, std::size_t tests);

}
