#pragma once

#include "app/command.h"

namespace somnopulse::app {

/// What --help prints. That of the command without a name also lists the others.
QString helpText(const Command& command);

}
