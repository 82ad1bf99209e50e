#pragma once

#include "io/export/analysed_study.h"
#include "io/export/data_table.h"

#include <vector>

namespace somnopulse::io {

/// The night's results as tidy tables, always the same ones; one without input has no rows. The last two columns of
/// each name the protocol and say whether the data is simulated.
std::vector<DataTable> nightTables(const AnalysedStudy& analysed);

}
