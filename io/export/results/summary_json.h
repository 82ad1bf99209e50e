#pragma once

#include "io/export/analysed_study.h"

#include <QByteArray>

namespace somnopulse::io {

/// What `analyze --json` prints. An absent value is null, and "absent" gives its reason under its dotted path.
QByteArray summaryJson(const AnalysedStudy& analysed);

}
