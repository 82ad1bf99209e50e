#include "analysis/pipeline/series_analysis.h"

#include "analysis/dsp/parallel.h"
#include "analysis/dsp/windowing.h"
#include "analysis/pipeline/labels.h"

#include <algorithm>
#include <atomic>
#include <utility>

namespace somnopulse::pipeline {
namespace {

using variability::Depth;
using variability::Metric;
using variability::Metrics;

/// A metric that was computed and has no value carries a reason; one that was put off does not.
bool reaches(const Metrics& metrics, Depth depth) {
    const auto done = [&](Metric metric) { return !(metrics[metric] == Measure()); };
    return (depth < Depth::Spectral || done(Metric::Lf)) && (depth < Depth::Titration || done(Metric::NoiseLimit));
}

/// Metrics still to compute.
struct Task {
    std::span<const Interval> intervals;
    Depth depth;
    Metrics* result;
};

void planWindows(std::vector<Window>& windows, const Series& series, std::vector<Window> Series::*set, Depth depth,
                 const Series* previous, std::vector<Task>& tasks) {
    const std::span<const Window> earlier = previous != nullptr ? previous->*set : std::span<const Window>();
    auto match = earlier.begin();
    for (Window& window : windows) {
        if (!window.accepted()) {
            window.metrics = variability::absentMetrics(window.rejection);
            continue;
        }
        const std::span<const Interval> intervals = intervalsIn(series, window.span);
        while (match != earlier.end() && match->span.startS < window.span.startS)
            ++match;
        if (match != earlier.end() && match->span == window.span && match->accepted() &&
            reaches(match->metrics, depth) && std::ranges::equal(intervals, intervalsIn(*previous, window.span)))
            window.metrics = match->metrics;
        else
            tasks.push_back({intervals, depth, &window.metrics});
    }
}

void borrowSlowMetrics(Series& series) {
    for (Window& window : series.windows) {
        if (!window.accepted())
            continue;
        const Window* around = longWindowAround(series, window.span);
        const Measure none =
            Measure::absent(around == nullptr ? "too short for a long window" : "long window rejected");
        for (const Metric metric : variability::allMetrics) {
            if (needsLongWindow(metric))
                window.metrics[metric] = around != nullptr && around->accepted() ? around->metrics[metric] : none;
        }
    }
}

struct RankedValue {
    double value;
    const Window* window;
};

std::vector<RankedValue> rankedValues(const std::vector<Window>& windows, Metric metric) {
    std::vector<RankedValue> ranked;
    ranked.reserve(windows.size());
    for (const Window& window : windows) {
        if (window.metrics[metric].present())
            ranked.push_back({window.metrics[metric].value(), &window});
    }
    std::ranges::sort(ranked, {}, &RankedValue::value);
    return ranked;
}

void summarize(Series& series, const Protocol& protocol, const Scoring& scoring) {
    const bool staged = isStaged(scoring.hypnogram);
    const auto acceptedIn = [&](Group group) {
        return [=](const Window& window) { return window.accepted() && belongsTo(window, group, staged); };
    };
    for (const Group group : allGroups) {
        if (whyUnknowable(group, scoring).empty())
            series.summaries[group].windows = std::ranges::count_if(series.windows, acceptedIn(group));
    }
    for (const Metric metric : variability::allMetrics) {
        // One sort serves every group that draws on the same windows.
        const std::vector<Window>* sorted = nullptr;
        std::vector<RankedValue> ranked;
        for (const Group group : allGroups) {
            const std::vector<Window>& windows = windowsFor(series, protocol, metric, group);
            if (std::exchange(sorted, &windows) != &windows)
                ranked = rankedValues(windows, metric);
            std::string reason(whyUnknowable(group, scoring));
            std::vector<double> values;
            if (reason.empty()) {
                values.reserve(ranked.size());
                for (const RankedValue& one : ranked) {
                    if (belongsTo(*one.window, group, staged))
                        values.push_back(one.value);
                }
                const auto sample = std::ranges::find_if(windows, acceptedIn(group));
                reason = sample == windows.end() ? "no accepted windows" : sample->metrics[metric].reason();
            }
            series.summaries[group].metrics[metric] = dsp::distributionOf(std::move(values), reason);
        }
    }
}

Measure usableShareOf(const Series& series) {
    double goodS = 0;
    for (const Interval interval : series.intervals)
        goodS += interval.endS - interval.startS;
    const double spanS = series.beats.span.durationS();
    return spanS > 0 ? Measure(std::min(1.0, goodS / spanS)) : Measure::absent("no signal");
}

}

Series analyzeSeries(Beats beats, BeatSignal signal, const SeriesContext& context, const Progress& progress) {
    const Protocol& protocol = context.protocol;
    Series series{.beats = std::move(beats)};
    series.intervals = goodIntervals(series.beats);
    series.usableShare = usableShareOf(series);
    const auto windowsOn = [&](WindowGrid grid) {
        const std::vector<TimeSpan> spans = dsp::windowSpans(context.recorded, grid.lengthS, grid.stepS);
        return labelledWindows(spans, series, signal, context.scoring, protocol);
    };

    // The whole series is the longest task, so it starts first.
    std::vector<Task> tasks;
    const Series* previous = context.previous;
    const Depth wholeDepth = context.quick ? Depth::TimeDomain : Depth::Titration;
    if (previous != nullptr && reaches(previous->whole, wholeDepth) && previous->intervals == series.intervals)
        series.whole = previous->whole;
    else
        tasks.push_back({series.intervals, wholeDepth, &series.whole});

    const Depth deepest = context.quick ? Depth::Nonlinear : Depth::Titration;
    series.windows = windowsOn(protocol.windows);
    planWindows(series.windows, series, &Series::windows, protocol.longWindows ? Depth::Spectral : deepest, previous,
                tasks);
    if (protocol.longWindows) {
        series.longWindows = windowsOn(*protocol.longWindows);
        planWindows(series.longWindows, series, &Series::longWindows, deepest, previous, tasks);
    }

    const std::string_view step = signal == BeatSignal::Ppg ? "Analysing PRV" : "Analysing HRV";
    std::atomic<std::size_t> started = 0;
    dsp::parallelFor(tasks.size(), [&](std::size_t t) {
        if (const std::size_t count = started++; count % 16 == 0)
            progress.report(static_cast<double>(count) / static_cast<double>(tasks.size()), step);
        *tasks[t].result = variability::metricsOf(tasks[t].intervals, protocol.variability, tasks[t].depth);
    });
    if (protocol.longWindows)
        borrowSlowMetrics(series);
    summarize(series, protocol, context.scoring);
    return series;
}

bool isComplete(const Series& series, const Protocol& protocol) {
    return reaches(series.whole, Depth::Titration) &&
           std::ranges::all_of(windowsFor(series, protocol, Metric::NoiseLimit),
                               [](const Window& window) { return reaches(window.metrics, Depth::Titration); });
}

}
