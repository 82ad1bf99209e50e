#pragma once

#include "analysis/cohort/groups/grouping.h"
#include "analysis/pipeline/protocol.h"
#include "io/cohort/cohort_table.h"

#include <QString>

namespace somnopulse::io {

/// A paragraph for a paper: the nights, the protocol's parameters, the grouping and the tests that apply.
QString methodsParagraph(const CohortTable& table, const cohort::Cohort& cohort, const pipeline::Protocol& protocol);

/// Throws FileError if `path` is the cohort's table, or a file of one of its nights.
void refuseToReplaceAnInput(const QString& path, const CohortTable& table);

/// Writes every table as CSV, with dictionary.csv and summary.json. The same cohort always gives the same bytes.
/// Throws FileError, also where one of those names is an input of the cohort.
void writeCohortResults(const QString& folder, const CohortTable& table, const cohort::Cohort& cohort,
                        const pipeline::Protocol& protocol);

}
