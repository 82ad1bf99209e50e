#pragma once

#include "analysis/pipeline/night.h"

namespace somnopulse::pipeline {

/// What a reader of the night's numbers must know about them, as sentences.
std::vector<std::string> analysisWarnings(const Study& study, const Night& night);

}
