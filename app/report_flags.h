#pragma once

#include "app/command.h"
#include "ui/report/layout/content.h"

namespace somnopulse::app {

/// --paper, --laboratory and --logo.
Options stationeryFlags();

/// Throws UsageError, or io::FileError for a logo that cannot be read.
ui::report::Stationery stationeryOf(const Arguments& arguments);

}
