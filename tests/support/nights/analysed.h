#pragma once

#include "io/export/analysed_study.h"

namespace somnopulse::testing {

/// A study with its analysis under the standard protocol, without screening.
io::AnalysedStudy analysed(const Study& study, const Edits& edits = {});

}
