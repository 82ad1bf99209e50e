#include "analysis/dsp/filter.h"
#include "analysis/oximetry/cleaning.h"
#include "analysis/oximetry/desaturations.h"
#include "analysis/sleep/time_in_bed.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace somnopulse::oximetry {
namespace {

/// The mean response is taken this far either side of the events' ends.
constexpr int responseReachS = 180;

/// Whole seconds from an event's end, both included.
struct SearchWindow {
    int from = -5;
    int to = 45;
};

std::vector<float> meanResponse(const Trace& trace, const std::vector<TimeSpan>& events) {
    std::vector<double> sums(2 * responseReachS + 1);
    std::vector<double> counts(sums.size());
    for (const TimeSpan event : events) {
        const double endS = std::round(event.endS);
        const std::vector<double> values = trace.valuesIn({endS - responseReachS, endS + responseReachS + 1});
        for (std::size_t i = 0; i < std::min(values.size(), sums.size()); ++i) {
            sums[i] += std::isnan(values[i]) ? 0 : values[i];
            counts[i] += std::isnan(values[i]) ? 0 : 1;
        }
    }
    std::vector<float> response(sums.size());
    for (std::size_t i = 0; i < sums.size(); ++i)
        response[i] = counts[i] > 0 ? static_cast<float>(sums[i] / counts[i] - 95) : NAN;
    dsp::filterZeroPhase(dsp::lowPass(2, 1.0 / 30, 1), response);
    return response;
}

/// From the nadir towards `end`: the nearest peak that rises over 75% as high as that side's highest.
std::optional<int> nearestHighPeak(const std::vector<float>& response, int nadir, int end) {
    const int step = end > nadir ? 1 : -1;
    std::vector<int> peaks;
    float highest = response[nadir];
    for (int i = nadir + step; (end - i) * step > 0; i += step) {
        if (response[i] > response[i - step] && response[i] >= response[i + step]) {
            peaks.push_back(i);
            highest = std::max(highest, response[i]);
        }
    }
    const auto high = std::ranges::find_if(
        peaks, [&](int peak) { return response[peak] - response[nadir] > 0.75F * (highest - response[nadir]); });
    return high == peaks.end() ? std::nullopt : std::optional(*high);
}

SearchWindow searchWindowOf(const Trace& trace, const std::vector<TimeSpan>& events) {
    const auto count = static_cast<double>(events.size());
    double durationS = 0;
    for (const TimeSpan event : events)
        durationS += event.durationS() / count;
    const double spacingS = count > 1 ? (events.back().startS - events.front().startS) / (count - 1) : 90;
    const int first = responseReachS - static_cast<int>(std::lround(std::clamp<double>(durationS, 0, responseReachS)));
    const int last = responseReachS + static_cast<int>(std::lround(std::clamp(spacingS, 0.0, 90.0)));

    const std::vector<float> response = meanResponse(trace, events);
    const auto kept = std::span(response).subspan(first, last - first + 1);
    if (std::ranges::any_of(kept, [](float value) { return std::isnan(value); }))
        return {};
    const int nadir = first + static_cast<int>(std::ranges::min_element(kept) - kept.begin());
    const std::optional<int> before = nearestHighPeak(response, nadir, first);
    const std::optional<int> after = nearestHighPeak(response, nadir, last);
    return before && after ? SearchWindow{*before - responseReachS, *after - responseReachS} : SearchWindow{};
}

}

Measure hypoxicBurden(const Trace& trace, const Scoring& scoring, const Measure& sleepMinutes) {
    if (!scoring.breathingScored)
        return Measure::absent("breathing not scored");
    if (!(sleepMinutes.valueOr(0) > 0))
        return Measure::absent("no scored sleep");
    std::vector<TimeSpan> events;
    for (const Event& event : sleep::countedEvents(scoring)) {
        if (isRespiratory(event.kind))
            events.push_back(event.span);
    }
    if (events.empty())
        return 0;
    const SearchWindow window = searchWindowOf(trace, events);

    std::ranges::sort(events, {}, &TimeSpan::endS);
    double pointSeconds = 0;
    double countedUpToS = -INFINITY;
    std::size_t measured = 0;
    for (const TimeSpan event : events) {
        const double endS = std::round(event.endS);
        double baseline = 0;
        for (const double value : trace.valuesIn({endS - 100, endS}))
            baseline = std::fmax(baseline, value);
        const std::vector<double> response = trace.valuesIn({endS + window.from, endS + window.to + 1});
        if (baseline == 0 || 2 * dsp::sampleCount(validRuns(response)) < response.size())
            continue;
        ++measured;
        const TimeSpan span{std::max(countedUpToS, endS + window.from), endS + window.to + 1};
        for (const double value : trace.valuesIn(span))
            pointSeconds += std::fmax(0.0, baseline - value);
        countedUpToS = span.endS;
    }
    if (2 * measured < events.size())
        return Measure::absent("no SpO2 at most events");
    // The area is divided by all the sleep, so an event without SpO2 must not pass as one without a fall.
    return pointSeconds * static_cast<double>(events.size()) / static_cast<double>(measured) / sleepMinutes.value();
}

}
