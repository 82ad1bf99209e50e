#pragma once

#include "analysis/screening/minutes/network.h"
#include "analysis/screening/model_card.h"

#include <vector>

namespace somnopulse::screening {

/// A minute's log odds are the mean of the networks'.
struct MinuteModel {
    ModelCard card;
    std::vector<Network> networks;
    double threshold = 0.5;
    /// Over the training nights, of the values in Rhythm.
    ValueRange medianIntervalMs;
    ValueRange beatToBeatPct;

    bool operator==(const MinuteModel&) const = default;
};

}
