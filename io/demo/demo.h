#pragma once

#include "analysis/model/progress.h"

#include <QStringList>

namespace somnopulse::io {

/// The files of the demo: the night that `simulate` writes by default. They are made on first use, in the user's cache
/// folder; two programs may ask at once. Throws FileError or Cancelled.
QStringList demoFiles(const Progress& progress = {});

}
