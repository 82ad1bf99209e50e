#pragma once

#include <cmath>

namespace somnopulse::screening {

inline double probabilityOf(double logOdds) {
    return 1 / (1 + std::exp(-logOdds));
}

/// Minus twice the log likelihood of one outcome.
inline double devianceOf(double logOdds, bool positive) {
    const double against = positive ? -logOdds : logOdds;
    return 2 * ((against > 0 ? against : 0) + std::log1p(std::exp(-std::abs(against))));
}

inline double logOddsOf(double probability) {
    return std::log(probability / (1 - probability));
}

}
