#pragma once

#include "analysis/beats/search/trace.h"
#include "analysis/dsp/filter.h"

namespace somnopulse::beats {

/// 0.5 to 8 Hz, in which pulses are found and rated.
dsp::Filter pulseBand(double rateHz);

Findings findPulses(const Trace& trace, const Search& search);

}
