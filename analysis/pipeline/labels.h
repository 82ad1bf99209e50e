#pragma once

#include "analysis/pipeline/series.h"

#include <vector>

namespace somnopulse::pipeline {

/// Whether anyone gave any epoch a stage.
bool isStaged(const Hypnogram& hypnogram);

/// Windows with their stage, event, quality and verdict, and as yet no metrics. It reads the series' beats and
/// intervals.
std::vector<Window> labelledWindows(const std::vector<TimeSpan>& spans, const Series& series, BeatSignal signal,
                                    const Scoring& scoring, const Protocol& protocol);

}
