#pragma once

#include "analysis/agreement/sampling/sampling_study.h"
#include "analysis/cohort/groups/grouping.h"
#include "io/export/data_table.h"

#include <vector>

namespace somnopulse::io {

/// features, exclusions and warnings.
std::vector<DataTable> nightTables(const cohort::Cohort& cohort);

/// groups, comparisons, anova, correlations, paired, agreement and curves. Those that do not apply have no rows.
std::vector<DataTable> statisticsTables(const cohort::Cohort& cohort);

DataTable samplingTable(const std::vector<agreement::SamplingResult>& results, bool simulated);

}
