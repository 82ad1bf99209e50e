#pragma once

#include "analysis/statistics/comparisons.h"
#include "analysis/statistics/estimate.h"

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace somnopulse::statistics {

/// W and its p by Royston 1995 (algorithm AS R94), for 3 values or more.
TestResult shapiroWilk(std::span<const double> values);

/// The Kolmogorov-Smirnov distance from the fitted normal, for 5 values or more. p is from Dallal and Wilkinson 1986,
/// and above 0.1 from Stephens' modified statistic, as in R's nortest.
TestResult lilliefors(std::span<const double> values);

/// The maximum-likelihood power within -5 to 5. Absent unless the values are positive and vary.
std::optional<double> boxCoxPower(std::span<const double> values);
double boxCox(double value, double power);

/// The standard normal's order-statistic medians (Filliben 1975): the x of a Q-Q plot, in rising order.
std::vector<double> normalScores(std::size_t count);

enum class Transform { None, Log, BoxCox };

/// "none", "log" or "box-cox".
std::string_view keyOf(Transform transform);

struct TransformedComparison {
    Transform transform = Transform::None;
    double power = 1;    ///< Of the Box-Cox transform.
    bool normal = false; ///< Whether both samples, as tested, pass Shapiro-Wilk at 0.05.
    TestResult test;
};

/// Garde 2014: Welch's t on the values if both samples pass Shapiro-Wilk at 0.05; else on their logarithms if those
/// pass; else after one Box-Cox transform of both. Values that are not all positive stay as they are.
TransformedComparison welchAfterTransform(std::span<const double> first, std::span<const double> second);

}
