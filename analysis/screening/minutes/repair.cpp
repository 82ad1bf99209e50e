#include "analysis/screening/minutes/repair.h"

#include "analysis/dsp/descriptive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>

namespace somnopulse::screening {

namespace {

constexpr double shortestIntervalS = 0.25;
constexpr double longestIntervalS = 2.2;
constexpr double longestRepairS = 5;

/// So many detected intervals are read as so many true ones.
struct Reading {
    std::size_t detected;
    int beats;
};

constexpr std::array<Reading, 8> readings{{{1, 1}, {1, 2}, {1, 3}, {1, 4}, {1, 5}, {2, 1}, {2, 2}, {2, 3}}};

bool isSignalFault(Fault fault) {
    return fault != Fault::None && (fault < Fault::TooShort || fault == Fault::Reviewer);
}

/// The beat times of each unbroken run.
std::vector<std::vector<double>> runsOf(const Beats& beats, double endS) {
    std::vector<std::vector<double>> runs;
    bool open = false;
    for (const Beat& beat : beats.beats) {
        if (isSignalFault(beat.fault) || beat.timeS < 0 || beat.timeS > endS) {
            open = false;
            continue;
        }
        if (!open || isSignalFault(beat.intervalFault) || beat.timeS - runs.back().back() > longestRepairS)
            runs.emplace_back();
        if (runs.back().empty() || beat.timeS > runs.back().back())
            runs.back().push_back(beat.timeS);
        open = true;
    }
    return runs;
}

double usualChangeOf(const std::vector<std::vector<double>>& runs) {
    std::vector<double> ratios;
    for (const std::vector<double>& times : runs)
        for (std::size_t i = 2; i < times.size(); ++i) {
            const double ratio = (times[i] - times[i - 1]) / (times[i - 1] - times[i - 2]);
            ratios.push_back(std::max(ratio, 1 / ratio));
        }
    return ratios.empty() ? 0 : std::log(dsp::median(std::move(ratios)));
}

/// The cheapest way to reach a beat with one reading last.
struct Path {
    double cost = std::numeric_limits<double>::infinity();
    double logS = 0;
    std::uint8_t previous = 0;
};

void addSmoothestReading(std::span<const double> times, double repairCost, std::vector<SinusInterval>& intervals) {
    std::array<double, readings.size()> logBeats{};
    for (std::size_t r = 0; r < readings.size(); ++r)
        logBeats[r] = std::log(readings[r].beats);
    std::vector<std::array<Path, readings.size()>> paths(times.size());
    paths[0][0].cost = 0;
    for (std::size_t beat = 1; beat < times.size(); ++beat) {
        const std::array logSpans{std::log(times[beat] - times[beat - 1]),
                                  beat > 1 ? std::log(times[beat] - times[beat - 2]) : 0.0};
        for (std::size_t r = 0; r < readings.size() && readings[r].detected <= beat; ++r) {
            const std::size_t from = beat - readings[r].detected;
            const double spanS = times[beat] - times[from];
            if (r > 0 && (spanS > longestRepairS || spanS < 0.4 * readings[r].beats))
                continue;
            Path& path = paths[beat][r];
            path.logS = logSpans[readings[r].detected - 1] - logBeats[r];
            for (std::size_t last = 0; last < readings.size(); ++last) {
                const Path& before = paths[from][last];
                const double cost = before.cost + (from == 0 ? 0 : std::abs(path.logS - before.logS));
                path.previous = cost < path.cost ? static_cast<std::uint8_t>(last) : path.previous;
                path.cost = std::min(cost, path.cost);
            }
            path.cost += r == 0 ? 0 : repairCost;
        }
    }
    const auto firstNew = std::ssize(intervals);
    std::size_t r = std::ranges::min_element(paths.back(), {}, &Path::cost) - paths.back().begin();
    for (std::size_t beat = times.size() - 1; beat > 0;) {
        const Path& path = paths[beat][r];
        const std::size_t from = beat - readings[r].detected;
        intervals.push_back({{times[from], times[beat]}, path.logS, r > 0});
        beat = from;
        r = path.previous;
    }
    std::reverse(intervals.begin() + firstNew, intervals.end());
}

double medianOfFive(const SinusInterval* five) {
    const double low = std::max(std::min(five[0].logS, five[1].logS), std::min(five[3].logS, five[4].logS));
    const double high = std::min(std::max(five[0].logS, five[1].logS), std::max(five[3].logS, five[4].logS));
    return std::clamp(five[2].logS, std::min(low, high), std::max(low, high));
}

/// Any noise can be repaired into something. It shows in many repairs that still leave large steps, where a stretch of
/// missed or premature beats leaves small ones and strong sinus arrhythmia needs no repair.
bool isNoiseAround(const std::vector<SinusInterval>& intervals, std::size_t middle) {
    constexpr std::size_t reach = 15;
    const std::size_t first = middle - std::min(middle, reach);
    const std::size_t count = std::min(middle + reach, intervals.size() - 1) - first;
    std::size_t repairs = 0;
    std::size_t largeSteps = 0;
    for (std::size_t i = first; i < first + count; ++i) {
        repairs += intervals[i].repaired ? 1 : 0;
        largeSteps += std::abs(intervals[i + 1].logS - intervals[i].logS) > 0.16 ? 1 : 0;
    }
    return 10 * repairs >= count && 5 * largeSteps >= count;
}

/// A median of five follows a steep surge exactly, so that stays. A repair must also match both its neighbours.
std::vector<SinusInterval> withoutMisfits(const std::vector<SinusInterval>& intervals, double usualChange) {
    if (intervals.size() < 5)
        return {};
    const double limit = std::clamp(6 * usualChange, 0.15, 0.25);
    const double shortestLog = std::log(shortestIntervalS);
    const double longestLog = std::log(longestIntervalS);
    std::vector<SinusInterval> kept;
    kept.reserve(intervals.size());
    const std::size_t last = intervals.size() - 1;
    for (std::size_t i = 0; i <= last; ++i) {
        const double logS = intervals[i].logS;
        const double step = std::max(std::abs(logS - intervals[std::max<std::size_t>(i, 1) - 1].logS),
                                     std::abs(logS - intervals[std::min(i + 1, last)].logS));
        const double median = medianOfFive(&intervals[std::clamp<std::size_t>(i, 2, last - 2) - 2]);
        if (logS >= shortestLog && logS <= longestLog && std::abs(logS - median) <= limit &&
            (!intervals[i].repaired || step <= 0.12) && !isNoiseAround(intervals, i))
            kept.push_back(intervals[i]);
    }
    return kept;
}

}

SinusIntervals sinusIntervals(const Beats& beats, double endS) {
    const std::vector<std::vector<double>> runs = runsOf(beats, endS);
    SinusIntervals result;
    result.usualChange = usualChangeOf(runs);
    std::vector<SinusInterval> intervals;
    intervals.reserve(beats.beats.size());
    // A short interval and then a long one can be sinus arrhythmia, so repairs cost more where that is strong.
    for (const std::vector<double>& times : runs) {
        result.covered.push_back({times.front(), times.back()});
        addSmoothestReading(times, std::clamp(10 * result.usualChange, 0.3, 0.6), intervals);
    }
    result.good = withoutMisfits(intervals, result.usualChange);
    return result;
}

}
