#include "analysis/variability/intervals.h"

#include "analysis/dsp/vectors.h"

#include <algorithm>
#include <cmath>

namespace somnopulse::variability {

std::vector<double> millisecondsOf(std::span<const Interval> intervals) {
    std::vector<double> values(intervals.size());
    dsp::withWideVectors([&] {
        std::ranges::transform(intervals, values.begin(),
                               [](Interval interval) { return std::nearbyint(interval.ms() * 1e5) / 1e5; });
    });
    return values;
}

bool isConstant(std::span<const double> valuesMs) {
    return std::ranges::all_of(valuesMs, [&](double value) { return std::abs(value - valuesMs[0]) < equalWithinMs; });
}

std::vector<std::span<const Interval>> splitAtHoles(std::span<const Interval> intervals, double holeS) {
    std::vector<std::span<const Interval>> parts;
    std::size_t first = 0;
    for (std::size_t i = 1; i <= intervals.size(); ++i) {
        if (i == intervals.size() || std::abs(intervals[i].startS - intervals[i - 1].endS) > holeS) {
            parts.push_back(intervals.subspan(first, i - first));
            first = i;
        }
    }
    return parts;
}

dsp::Runs runsOf(std::span<const double> values, std::span<const Interval> intervals, double holeS) {
    dsp::Runs runs;
    for (const auto part : splitAtHoles(intervals, holeS))
        runs.push_back(values.subspan(part.data() - intervals.data(), part.size()));
    return runs;
}

}
