#include "analysis/oximetry/desaturations.h"

#include "analysis/oximetry/cleaning.h"

#include <algorithm>
#include <cmath>
#include <deque>

namespace somnopulse::oximetry {
namespace {

void addDesaturations(const Stretch& stretch, double points, const Options& options, std::vector<Desaturation>& falls) {
    const std::vector<double>& values = stretch.values;
    std::deque<std::size_t> highs; // The baseline first, then each later value that could become it.
    for (std::size_t i = 0; i < values.size();) {
        while (!highs.empty() && static_cast<double>(i - highs.front()) > options.baselineS)
            highs.pop_front();
        if (highs.empty() || !(values[highs.front()] - values[i] >= points - roundingPoints)) {
            while (!highs.empty() && values[highs.back()] <= values[i])
                highs.pop_back();
            if (!std::isnan(values[i]))
                highs.push_back(i);
            ++i;
            continue;
        }
        const std::size_t first = i;
        std::size_t nadir = i;
        for (++i; i < values.size() && static_cast<double>(i - first) < options.longestDesaturationS &&
                  values[i] - values[nadir] < options.recovery - roundingPoints;
             ++i)
            nadir = values[i] < values[nadir] ? i : nadir;
        const auto timeOf = [&](std::size_t index) { return stretch.startS + static_cast<double>(index); };
        falls.push_back({{timeOf(first), timeOf(i)}, values[highs.front()], values[nadir], timeOf(nadir)});
        highs.clear();
    }
}

}

std::vector<Desaturation> desaturationsOf(const Trace& trace, double points, const Options& options) {
    std::vector<Desaturation> falls;
    for (const Stretch& stretch : trace.stretches)
        addDesaturations(stretch, points, options, falls);
    return falls;
}

std::vector<TimeSpan> clustersOf(std::span<const Desaturation> falls) {
    constexpr double clusterS = 30 * 60;
    constexpr std::ptrdiff_t fewestFalls = 5;
    std::vector<TimeSpan> clusters;
    for (auto first = falls.begin(); first != falls.end();) {
        const auto end = std::find_if(first, falls.end(), [&](const Desaturation& fall) {
            return fall.span.startS >= first->span.startS + clusterS;
        });
        const bool counts = end - first >= fewestFalls;
        if (counts)
            clusters.push_back({first->span.startS, (end - 1)->span.endS});
        first = counts ? end : first + 1;
    }
    return clusters;
}

Measure mcGillScore(std::span<const Desaturation> falls, std::size_t clusters, double validHours) {
    if (validHours < 6)
        return Measure::absent("needs 6 hours of valid SpO2");
    const auto below = [&](double level) {
        return std::ranges::count_if(falls, [&](const Desaturation& fall) { return fall.nadir < level; });
    };
    if (clusters < 3)
        return 1;
    if (below(80) > 3)
        return 4;
    if (below(85) > 3)
        return 3;
    return below(90) >= 3 ? 2 : 1;
}

}
