#include "analysis/dsp/running.h"

#include <algorithm>

namespace somnopulse::dsp {
namespace {

/// lower_bound without branches, which noisy values would make the processor mispredict.
double* placeIn(std::vector<double>& sorted, double value) {
    double* first = sorted.data();
    std::size_t count = sorted.size();
    for (; count > 1; count -= count / 2)
        first += static_cast<std::size_t>(first[count / 2 - 1] < value) * (count / 2);
    return first + static_cast<std::size_t>(count == 1 && *first < value);
}

double quantileOfSorted(const std::vector<double>& sorted, double share) {
    const double position = share * static_cast<double>(std::ssize(sorted) - 1);
    const auto lower = static_cast<std::ptrdiff_t>(position);
    const double upper = sorted[std::min(lower + 1, std::ssize(sorted) - 1)];
    return sorted[lower] + (position - static_cast<double>(lower)) * (upper - sorted[lower]);
}

template <typename Summary>
std::vector<double> overSortedWindows(std::span<const double> values, std::size_t reach, Summary summary) {
    std::vector<double> result(values.size());
    std::vector<double> sorted(values.begin(), values.begin() + std::min(reach, values.size()));
    std::ranges::sort(sorted);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const bool enters = i + reach < values.size();
        if (enters && i > reach) {
            double* from = placeIn(sorted, values[i - reach - 1]);
            double* to = placeIn(sorted, values[i + reach]);
            if (to > from)
                to = std::copy(from + 1, to, from);
            else
                std::copy_backward(to, from, from + 1);
            *to = values[i + reach];
        } else if (enters) {
            sorted.insert(std::ranges::lower_bound(sorted, values[i + reach]), values[i + reach]);
        } else if (i > reach) {
            sorted.erase(std::ranges::lower_bound(sorted, values[i - reach - 1]));
        }
        result[i] = summary(sorted);
    }
    return result;
}

}

std::vector<double> runningQuantile(std::span<const double> values, std::size_t reach, double share) {
    return overSortedWindows(values, reach, [&](const auto& sorted) { return quantileOfSorted(sorted, share); });
}

std::vector<double> runningInterquartileRange(std::span<const double> values, std::size_t reach) {
    return overSortedWindows(values, reach, [](const auto& sorted) {
        return quantileOfSorted(sorted, 0.75) - quantileOfSorted(sorted, 0.25);
    });
}

}
