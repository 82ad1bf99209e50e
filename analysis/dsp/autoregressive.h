#pragma once

#include "analysis/dsp/runs.h"

#include <complex>
#include <cstddef>
#include <vector>

namespace somnopulse::dsp {

/// Burg's fits of every order up to the largest asked for, to the series less its mean (Burg 1975).
/// The runs share one model: their prediction errors are summed (de Waele and Broersen 2000).
struct BurgFit {
    std::vector<double> reflections; ///< Fewer than asked for when the series is predicted exactly, or is too short.
    std::vector<double> errors;      ///< The error's variance at order 0, 1 and so on.
    std::size_t samples = 0;

    int order() const { return static_cast<int>(reflections.size()); }
    /// a(0) = 1 to a(order), for x(n) + a(1) x(n-1) + ... = e(n).
    std::vector<double> coefficients(int order) const;
    /// The order of at least 1 with the minimum description length (Rissanen 1978); 0 when none was fitted.
    int shortestDescription() const;
};

BurgFit fitBurg(const Runs& runs, int largestOrder);

/// The exact integral of an AR spectrum, from the model's poles. A sum over a grid misses sharp peaks.
class ArPower {
public:
    /// Steps down from `order` while the poles lie too close together to give back the series' variance.
    ArPower(const BurgFit& fit, int order);

    /// One-sided power from 0 to a frequency in cycles a sample. At 0.5 it is the variance.
    double upTo(double cyclesPerSample) const;

private:
    struct Term {
        std::complex<double> pole;
        std::complex<double> residue;
    };

    bool expand(const BurgFit& fit, int order);

    std::vector<Term> terms_;
};

}
