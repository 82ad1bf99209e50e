#include "analysis/beats/qrs/complexes.h"

#include "analysis/beats/qrs/papers.h"
#include "analysis/beats/qrs/r_peak.h"
#include "analysis/beats/search/selection.h"
#include "analysis/dsp/filter.h"
#include "analysis/dsp/kernel.h"
#include "analysis/dsp/running.h"

#include <algorithm>
#include <array>
#include <optional>

namespace somnopulse::beats {
namespace {

/// The ECG in the band of the QRS complex, and the comparison of shapes in it.
class QrsBand {
public:
    explicit QrsBand(const Trace& trace)
        : reach_(trace.count(0.13)),
          wave_(dsp::convolve(trace.samples, dsp::bandPassKernel(9, std::min(32.0, 0.45 * trace.rateHz), trace.rateHz,
                                                                 trace.count(0.105)))) {}

    const std::vector<float>& wave() const { return wave_; }

    /// The stretch around `index`, moved inward if the trace ends there.
    std::span<const float> shapeAt(int index) const {
        const int first = std::clamp(index - reach_, lags, static_cast<int>(wave_.size()) - 2 * reach_ - lags);
        return std::span(wave_).subspan(first, 2 * reach_);
    }

    struct Match {
        double correlation;
        int lag;
    };

    /// The best correlation of `shape` with the stretch around `index`, over a few lags and between them.
    Match match(std::span<const float> shape, int index) const {
        const std::span<const float> here = shapeAt(index);
        std::array<float, 2 * lags> sums{};
        for (std::size_t i = 0; i < shape.size(); ++i) {
            const float* shifted = here.data() + i - lags;
#pragma GCC unroll 2
            for (std::size_t lag = 0; lag < sums.size(); ++lag)
                sums[lag] += shape[i] * shifted[lag];
        }
        const auto best = std::max_element(sums.begin() + 1, sums.end() - 1);
        const double top = *best + dsp::vertexOffset(best[-1], *best, best[1]) * (best[1] - best[-1]) / 4;
        const int lag = static_cast<int>(best - sums.begin()) - lags;
        const double scale = std::sqrt(static_cast<double>(dsp::dot(shape, shape.data())) *
                                       dsp::dot({here.data() + lag, here.size()}, here.data() + lag));
        return {scale > 0 ? std::clamp(top / scale, 0.0, 1.0) : 0, lag};
    }

    /// The usual shape of `beats`: of a sample of them, the mean of those like the one that most others resemble.
    std::vector<float> usualShape(const Candidates& beats) const {
        std::vector<int> sample;
        for (std::size_t i = 0; i < beats.size(); i += (beats.size() / 24) | 1)
            sample.push_back(beats[i].index);
        std::span<const float> typical;
        double mostAlike = -1;
        for (std::size_t i = 0; i < sample.size(); i += 5) {
            double alike = 0;
            for (const int other : sample)
                alike += match(shapeAt(sample[i]), other).correlation;
            if (alike > mostAlike) {
                mostAlike = alike;
                typical = shapeAt(sample[i]);
            }
        }
        std::vector<float> mean(2 * reach_);
        for (const int index : sample) {
            const auto [correlation, lag] = match(typical, index);
            if (correlation < 0.8)
                continue;
            const std::span<const float> shape = shapeAt(index + lag);
            const float weight = 1 / (std::sqrt(dsp::dot(shape, shape.data())) + Trace::roundingNoise);
            for (std::size_t i = 0; i < mean.size(); ++i)
                mean[i] += weight * shape[i];
        }
        return mean;
    }

private:
    static constexpr int lags = 4;
    int reach_;
    std::vector<float> wave_;
};

/// The peaks of the band's RMS over about the width of a complex. Their noise is the harmonic mean of the troughs
/// nearby, which a run of wide beats hardly raises.
Candidates energyPeaks(const Trace& trace, const std::vector<float>& wave) {
    std::vector<float> energy(wave.size() / 2);
    for (std::size_t i = 0; i < energy.size(); ++i)
        energy[i] = wave[2 * i] * wave[2 * i] + wave[2 * i + 1] * wave[2 * i + 1];
    energy = dsp::convolve(energy, dsp::gaussianKernel(0.04 * trace.rateHz / 2));
    // Tops and troughs alternate, so one list of turns holds both. It is filled without a branch.
    std::vector<int> turns(energy.size() + 1);
    std::size_t count = 0;
    bool rising = false;
    for (std::size_t i = 0; i + 1 < energy.size(); ++i) {
        const bool rises = energy[i + 1] > energy[i];
        turns[count] = static_cast<int>(i);
        count += static_cast<std::size_t>(rises != rising);
        rising = rises;
    }
    std::vector<double> troughSums{0};
    for (std::size_t i = 0; i < count; i += 2)
        troughSums.push_back(troughSums.back() + 1 / (std::sqrt(energy[turns[i]]) + Trace::roundingNoise));
    Candidates peaks;
    peaks.reserve(count / 2);
    const std::size_t reach = 3;
    for (std::size_t i = 1; i < count; i += 2) {
        const int at = turns[i];
        const std::size_t from = i / 2 + 1 - std::min(i / 2 + 1, reach);
        const std::size_t to = std::min(troughSums.size() - 1, i / 2 + 1 + reach);
        const auto noise = static_cast<float>(to - from) / static_cast<float>(troughSums[to] - troughSums[from]);
        if (const float strength = std::sqrt(energy[at]); strength > Trace::roundingNoise)
            peaks.push_back({2 * at + static_cast<int>(energy[at + 1] > energy[at - 1]), strength, noise});
    }
    return peaks;
}

Candidates chosenComplexes(const Trace& trace, const QrsBand& band, const Candidates& peaks, const Candidates& guide,
                           std::span<const float> usual) {
    std::vector<double> swings;
    for (const Candidate& beat : guide)
        swings.push_back(swingAround(trace, beat.index));
    const std::vector<double> usualSwings = dsp::runningQuantile(swings, 5, 0.4);
    Candidates candidates;
    std::size_t next = 0;
    for (Candidate peak : peaks) {
        while (next + 1 < guide.size() && guide[next].index < peak.index)
            ++next;
        if (guide.empty() ||
            peak.strength < 0.06 * std::min(guide[next].strength, guide[next - (next > 0 ? 1 : 0)].strength))
            continue;
        const double likeness = band.match(usual, peak.index).correlation;
        peak.likeness = static_cast<float>(likeness);
        peak.support = 0.6 * (likeness * (likeness * likeness) * (likeness * likeness) - 0.23);
        // A wide ventricular beat is weak in the band but tall; a P wave or muscle noise is neither.
        const double swing = peak.index == guide[next].index ? swings[next] : swingAround(trace, peak.index);
        peak.support += 0.32 * std::log(std::clamp(swing / usualSwings[next], 0.35, 1.6) / 0.55);
        candidates.push_back(peak);
    }
    const PathWeights weights{.threshold = 0.16, .noise = 1.6, .ceiling = 1.8, .rhythm = 1.4, .echoS = 0.32};
    return bestPath(candidates, guide, trace.rateHz, weights);
}

/// The papers' detectors are only as exact as their coarse steps; the energy tells where each complex is centred.
void centreOnEnergy(Candidates& complexes, const Candidates& peaks, int reach) {
    for (Candidate& complex : complexes) {
        const auto first = std::ranges::lower_bound(peaks, complex.index - reach, {}, &Candidate::index);
        const auto end = std::ranges::upper_bound(peaks, complex.index + reach, {}, &Candidate::index);
        if (first != end)
            complex = *std::ranges::max_element(first, end, {}, &Candidate::strength);
    }
}

/// Whether a flat line merely crosses a step or two of the converter here.
bool isOneStep(const Trace& trace, int index) {
    const auto first = static_cast<std::size_t>(trace.rawPosition(std::max(0, index - trace.count(0.08))));
    const auto last =
        static_cast<std::size_t>(trace.rawPosition(std::min(trace.size() - 1, index + trace.count(0.08))));
    std::array<float, 4> levels{};
    auto end = levels.begin();
    for (std::size_t i = first; i < std::min(last, trace.raw.size()) && end != levels.end(); ++i) {
        if (std::find(levels.begin(), end, trace.raw[i]) == end)
            *end++ = trace.raw[i];
    }
    return end != levels.end();
}

/// Quality is 100 c^2, where c is the best correlation with the usual shape or with either neighbour.
void rateComplexes(const Trace& trace, const QrsBand& band, const Candidates& peaks, const Candidates& complexes,
                   std::span<const float> usual, std::vector<Found>& found) {
    std::size_t peak = 0;
    for (std::size_t i = 0; i < complexes.size(); ++i) {
        const int index = complexes[i].index;
        double likeness = complexes[i].likeness >= 0 ? complexes[i].likeness : band.match(usual, index).correlation;
        for (const std::size_t other : {i - 1, i + 1}) {
            if (likeness < 0.98 && other < complexes.size())
                likeness = std::max(likeness, band.match(band.shapeAt(complexes[other].index), index).correlation);
        }
        found[i].beat.quality = 100 * likeness * likeness;
        while (peak + 1 < peaks.size() && peaks[peak].index + peaks[peak + 1].index < 2 * index)
            ++peak;
        const Candidate energy = peaks.empty() ? Candidate{} : peaks[peak];
        const double contrast = energy.strength / (energy.noise + Trace::roundingNoise);
        // Hum repeats perfectly too, but does not stand out from its background; and a slow wave has little in the
        // band.
        const bool sharp = energy.strength > 0.04 * found[i].beat.amplitude / trace.unit;
        found[i].evidence = contrast < 1.3 || !sharp ? -3
                                                     : std::clamp(std::log(0.07 / (1.001 - likeness)), -1.5, 1.5) +
                                                           std::clamp(2 * std::log(contrast / 3.5), -1.5, 1.5);
        if (isOneStep(trace, index)) {
            found[i].beat.quality = 0;
            found[i].beat.fault = Fault::Flat;
            found[i].evidence = -3;
        }
    }
}

}

Findings findComplexes(const Trace& trace, const Search& search) {
    // The prefilter serves detection alone: timed on a wave under 11 Hz, R peaks would wander by several milliseconds.
    std::optional<Trace> filtered;
    if (search.options.ecgPrefilter) {
        filtered = trace;
        dsp::filterZeroPhase({dsp::highPass(2, 0.5, trace.rateHz).at(0), dsp::lowPass(2, 11, trace.rateHz).at(0)},
                             filtered->samples);
    }
    const Trace& searched = filtered ? *filtered : trace;
    const QrsDetector detector = search.options.qrsDetector;
    const QrsBand band(detector == QrsDetector::Adaptive ? searched : trace);
    const Candidates peaks = energyPeaks(trace, band.wave());
    const Candidates guide = prominent(peaks, trace.rateHz, 0.67);
    const std::vector<float> usual = band.usualShape(guide);
    Candidates complexes = detector == QrsDetector::Hilbert      ? hilbertComplexes(searched)
                           : detector == QrsDetector::FilterBank ? filterBankComplexes(searched)
                                                                 : chosenComplexes(searched, band, peaks, guide, usual);
    if (detector != QrsDetector::Adaptive)
        centreOnEnergy(complexes, peaks, trace.count(0.1));
    Findings findings = placeRPeaks(trace, complexes, search);
    if (search.everyPeak) {
        Search settled = search;
        settled.polarity = search.polarityOf(trace, findings.lean);
        return placeRPeaks(trace, peaks, settled);
    }
    rateComplexes(trace, band, peaks, complexes, usual, findings.found);
    return findings;
}

}
