#include "analysis/sleep/time_in_bed.h"

#include <algorithm>

namespace somnopulse::sleep {
namespace {

std::optional<TimeSpan> stagedSpan(const Hypnogram& hypnogram) {
    std::optional<TimeSpan> span;
    for (const StageRun& run : hypnogram.runs) {
        if (run.stage != Stage::Unscored)
            span = TimeSpan{span.value_or(run.span).startS, run.span.endS};
    }
    return span;
}

/// Absent without stages, or if the marks leave no time.
std::optional<TimeSpan> markedSpan(const Scoring& scoring) {
    const std::optional<TimeSpan> staged = stagedSpan(scoring.hypnogram);
    if (!staged)
        return std::nullopt;
    const TimeSpan marked{scoring.lightsOffS.value_or(staged->startS), scoring.lightsOnS.value_or(staged->endS)};
    return marked.durationS() > 0 ? std::optional(marked) : std::nullopt;
}

}

std::optional<TimeSpan> timeInBed(const Scoring& scoring) {
    const std::optional<TimeSpan> marked = markedSpan(scoring);
    return marked ? marked : stagedSpan(scoring.hypnogram);
}

std::vector<Event> countedEvents(const Scoring& scoring) {
    std::vector<Event> events = scoring.events;
    if (markedSpan(scoring)) {
        std::erase_if(events, [&](const Event& event) {
            return (scoring.lightsOffS && event.span.startS < *scoring.lightsOffS) ||
                   (scoring.lightsOnS && event.span.startS >= *scoring.lightsOnS);
        });
    }
    return events;
}

}
