#pragma once

#include "analysis/model/progress.h"
#include "io/import/import_options.h"

#include <QStringList>

namespace somnopulse::io {

/// The files of the demo: the night that `simulate` writes by default. They are made on first use, in the user's cache
/// folder; two programs may ask at once. Throws FileError or Cancelled.
QStringList demoFiles(const Progress& progress = {});

/// `options` with what the demo's files leave unsaid, so that it opens without a warning.
ImportOptions withDemoChoices(ImportOptions options);

}
