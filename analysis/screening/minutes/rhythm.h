#pragma once

#include "analysis/model/beats.h"
#include "analysis/screening/minutes/network.h"
#include "analysis/screening/screening.h"

#include <cstddef>
#include <optional>
#include <vector>

namespace somnopulse::screening {

constexpr std::size_t rhythmRateHz = 2;
constexpr std::size_t rowsPerMinute = 60 * rhythmRateHz;

/// What the minute detector reads. Zero is the neutral value of each. All derive from the logarithm of the interval,
/// so they do not depend on the heart rate itself.
enum RhythmChannel : std::size_t {
    RelativeSwing,   ///< Slowing and surge around the level of the nearest minutes, against the night's usual swing.
    AbsoluteSwing,   ///< The same, as a share of the interval.
    SwingShape,      ///< The same, against its size in the nearest minutes.
    SwingOverRipple, ///< The size of the swings against that of the ripple, in the nearest minutes.
    Ripple,          ///< The fast part, mostly sinus arrhythmia, against its size in the nearest minutes.
    RippleSize,      ///< Its size over a breath or two, against the night's usual size.
    RippleChange,    ///< The same, against its size in the nearest minutes.
    Level,           ///< The level of the nearest minutes against the night's median.
    Missing,         ///< 1 where there is no usable interval, and a half where it was repaired or bridged.
    RhythmChannels,
};

struct Rhythm {
    Sequence channels;
    std::vector<Withheld> withheld; ///< A minute needs good intervals in half of it.
    BeatSignal signal = BeatSignal::Ecg;
    double medianIntervalMs = 0;
    double beatToBeatPct = 0; ///< The median change from one interval to the next.
};

/// The first `minutes` minutes.
Rhythm rhythmOf(const Beats& beats, std::size_t minutes);

/// That of the ECG, unless the PPG has a tenth more usable minutes. Absent without either.
std::optional<Rhythm> bestRhythm(const PerSignal<const Beats*>& beats, std::size_t minutes);

/// How many minutes begin between 0 s and `endS`.
std::size_t minutesUpTo(double endS);

}
