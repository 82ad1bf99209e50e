#pragma once

#include "analysis/pipeline/series.h"

namespace somnopulse::pipeline {

/// Sets Series::summaries from the series' windows.
void summarize(Series& series, const Protocol& protocol, const Scoring& scoring);

}
