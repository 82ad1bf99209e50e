#pragma once

#include "analysis/screening/validation/training.h"
#include "io/export/data_table.h"

#include <QJsonObject>

#include <vector>

namespace somnopulse::io {

/// All that a training measured, less the tables that do not apply to its method.
std::vector<DataTable> trainingTables(const screening::Training& training);

/// The model's card, and each table as a list of objects under its name.
QJsonObject trainingJson(const screening::Training& training);

}
