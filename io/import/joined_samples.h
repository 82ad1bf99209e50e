#pragma once

#include "analysis/model/signal.h"

namespace somnopulse::io {

/// The samples of `parts`, one after another. Nothing is copied.
std::shared_ptr<const SampleSource> joinedSamples(std::vector<std::shared_ptr<const SampleSource>> parts);

}
