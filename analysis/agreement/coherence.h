#pragma once

#include "analysis/agreement/beat_pairs.h"

#include <cstddef>
#include <vector>

namespace somnopulse::agreement {

/// Welch's spectra of the RR and the pulse intervals from the very same beats, with their coherence.
struct CrossSpectrum {
    std::vector<double> frequenciesHz; ///< Up to 0.5 Hz. Empty with fewer than four segments.
    std::vector<double> hrv;           ///< One-sided, in ms²/Hz.
    std::vector<double> prv;
    std::vector<double> coherence; ///< Magnitude-squared, 0 to 1.
    std::size_t segments = 0;
    double chanceCoherence = 1; ///< Unrelated series exceed it at one frequency in twenty.
};

/// Both series are resampled to 4 Hz by cubic spline, the pulses less their delay, and cut into Hann segments of 64 s
/// that overlap by half. No segment spans an interval that either signal lacks.
CrossSpectrum crossSpectrumOf(const BeatPairs& pairs);

}
