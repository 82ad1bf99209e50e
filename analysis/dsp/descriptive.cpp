#include "analysis/dsp/descriptive.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace somnopulse::dsp {
namespace {

double quantileInPlace(std::vector<double>& values, double share) {
    if (values.empty())
        return NAN;
    const double position = share * static_cast<double>(values.size() - 1);
    const auto lower = values.begin() + static_cast<std::ptrdiff_t>(position);
    std::nth_element(values.begin(), lower, values.end());
    const double fraction = position - std::floor(position);
    return fraction == 0 ? *lower : *lower + fraction * (*std::min_element(lower + 1, values.end()) - *lower);
}

double centredProduct(std::span<const double> x, std::span<const double> y) {
    const double meanX = mean(x);
    const double meanY = mean(y);
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
        sum += (x[i] - meanX) * (y[i] - meanY);
    return sum;
}

}

double mean(std::span<const double> values) {
    if (values.empty())
        return NAN;
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double variance(std::span<const double> values) {
    return values.size() < 2 ? NAN : centredProduct(values, values) / static_cast<double>(values.size() - 1);
}

double standardDeviation(std::span<const double> values) {
    return std::sqrt(variance(values));
}

double quantile(std::vector<double> values, double share) {
    return quantileInPlace(values, share);
}

double median(std::vector<double> values) {
    return quantileInPlace(values, 0.5);
}

double interquartileRange(std::vector<double> values) {
    return quantileInPlace(values, 0.75) - quantileInPlace(values, 0.25);
}

double correlation(std::span<const double> x, std::span<const double> y) {
    const double scale = std::sqrt(centredProduct(x, x) * centredProduct(y, y));
    return scale > 0 ? std::clamp(centredProduct(x, y) / scale, -1.0, 1.0) : NAN;
}

}
