#pragma once

#include "analysis/pipeline/protocol.h"
#include "ui/report/layout/content.h"

namespace somnopulse::ui::report {

/// The protocol's name and every parameter that has an effect, under a subheading.
Blocks protocolBlocks(const pipeline::Protocol& protocol);

}
