#pragma once

#include "io/export/analysed_study.h"

namespace somnopulse::app {

/// The night's main figures for a person at a terminal.
QString summaryText(const io::AnalysedStudy& analysed);

}
