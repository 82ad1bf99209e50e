#include "analysis/screening/minutes/rhythm.h"

#include "analysis/dsp/descriptive.h"
#include "analysis/screening/minutes/repair.h"

#include <algorithm>
#include <cmath>

namespace somnopulse::screening {

namespace {

using Series = std::vector<float>;

/// Keeps the rounding of beat times in a paced or very steady rhythm from being blown up.
constexpr float smallestSize = 0.003F;

void addToMinutes(TimeSpan span, std::vector<double>& shares) {
    for (auto minute = static_cast<std::size_t>(span.startS / 60); minute < shares.size() && minute * 60.0 < span.endS;
         ++minute)
        shares[minute] += span.overlapS({minute * 60.0, minute * 60.0 + 60}) / 60;
}

std::vector<Withheld> withheldMinutes(const SinusIntervals& intervals, std::size_t minutes) {
    constexpr double leastShare = 0.5;
    std::vector<double> covered(minutes);
    std::vector<double> good(minutes);
    for (const TimeSpan& span : intervals.covered)
        addToMinutes(span, covered);
    for (const SinusInterval& interval : intervals.good)
        addToMinutes(interval.span, good);
    std::vector<Withheld> withheld(minutes, Withheld::No);
    for (std::size_t minute = 0; minute < minutes; ++minute)
        if (good[minute] < leastShare)
            withheld[minute] = covered[minute] < leastShare ? Withheld::NoSignal : Withheld::PoorSignal;
    return withheld;
}

/// Sums under a triangle that reaches `reachRows` each way.
Series triangleSums(Series series, std::size_t reachRows) {
    const std::size_t half = reachRows / 2;
    const std::size_t count = series.size();
    std::vector<double> running(count + 2 * half + 1);
    for (int pass = 0; pass < 2; ++pass) {
        double total = 0;
        for (std::size_t i = 0; i < count; ++i)
            running[i + half + 1] = total += series[i];
        std::fill(running.end() - half, running.end(), total);
        for (std::size_t i = 0; i < count; ++i)
            series[i] = static_cast<float>(running[i + 2 * half + 1] - running[i]);
    }
    return series;
}

/// Means under a triangle, of the rows that are known.
class Smoother {
public:
    Smoother(const Series& known, std::size_t reachS)
        : reachRows_(reachS * rhythmRateHz), scales_(triangleSums(known, reachRows_)) {
        for (std::size_t row = 0; row < known.size(); ++row)
            scales_[row] = known[row] / std::max(scales_[row], 1.0F);
    }

    /// `series` is zero where it is unknown, and so is the result.
    Series operator()(Series series) const {
        series = triangleSums(std::move(series), reachRows_);
        for (std::size_t row = 0; row < series.size(); ++row)
            series[row] *= scales_[row];
        return series;
    }

private:
    std::size_t reachRows_;
    Series scales_;
};

Series differenceOf(Series series, const Series& subtracted) {
    for (std::size_t row = 0; row < series.size(); ++row)
        series[row] -= subtracted[row];
    return series;
}

Series magnitudeOf(Series series) {
    for (float& value : series)
        value = std::abs(value);
    return series;
}

/// The median of the known rows, from one every few seconds.
float usualOf(const Series& series, const Series& known) {
    std::vector<double> values;
    for (std::size_t row = 0; row < series.size(); row += 11)
        if (known[row] > 0)
            values.push_back(series[row]);
    return values.empty() ? 0 : static_cast<float>(dsp::median(std::move(values)));
}

/// Linear near zero and bounded, so that no artefact dominates.
float squashed(float value) {
    return value / (1 + std::abs(value) / 6);
}

/// Close to the logarithm of the ratio while the two are alike, and bounded.
float contrast(float size, float usual) {
    return 2 * (size - usual) / (size + usual);
}

struct Resampled {
    Series logs;
    Series known;
    Series repaired;
};

/// Straight lines join the middles of the intervals, across a few dropped beats but not across a gap.
Resampled resampled(const std::vector<SinusInterval>& intervals, std::size_t rows) {
    constexpr double longestBridgeS = 8;
    Resampled series{Series(rows), Series(rows), Series(rows)};
    for (std::size_t i = 1; i < intervals.size(); ++i) {
        const SinusInterval& from = intervals[i - 1];
        const SinusInterval& to = intervals[i];
        const double fromS = from.span.middleS();
        const double toS = to.span.middleS();
        if (toS - fromS > longestBridgeS)
            continue;
        const double slope = (to.logS - from.logS) / (toS - fromS);
        const bool repaired = from.repaired || to.repaired || from.span.endS < to.span.startS;
        for (auto row = static_cast<std::size_t>(std::ceil(fromS * rhythmRateHz));
             row < rows && row < toS * rhythmRateHz; ++row) {
            series.logs[row] =
                static_cast<float>(from.logS + slope * (static_cast<double>(row) / rhythmRateHz - fromS));
            series.known[row] = 1;
            series.repaired[row] = repaired ? 1 : 0;
        }
    }
    return series;
}

}

Rhythm rhythmOf(const Beats& beats, std::size_t minutes) {
    const std::size_t rows = minutes * rowsPerMinute;
    const SinusIntervals intervals = sinusIntervals(beats, minutes * 60.0);
    Rhythm rhythm{Sequence(rows, RhythmChannels), withheldMinutes(intervals, minutes)};
    const auto [logs, known, repaired] = resampled(intervals.good, rows);
    const Smoother overBreath(known, 4);
    const Smoother overMinutes(known, 90);
    const Series slow = overBreath(logs);
    const Series level = overMinutes(logs);
    const Series swing = differenceOf(slow, level);
    const Series swingSize = overMinutes(magnitudeOf(swing));
    const Series fast = differenceOf(logs, slow);
    // Taking the smooth part out once more leaves next to nothing of the blood-pressure waves at 0.1 Hz.
    const Series ripple = differenceOf(fast, overBreath(fast));
    const Series rippleSize = overBreath(magnitudeOf(ripple));
    const Series rippleLevel = overMinutes(rippleSize);

    const float usualLog = usualOf(logs, known);
    const float usualSwing = smallestSize + usualOf(swingSize, known);
    const float usualRipple = smallestSize + usualOf(rippleSize, known);
    rhythm.medianIntervalMs = 1000 * std::exp(static_cast<double>(usualLog));
    rhythm.beatToBeatPct = 100 * intervals.usualChange;

    for (std::size_t row = 0; row < rows; ++row) {
        float* out = rhythm.channels.row(row);
        if (known[row] == 0) {
            out[Missing] = 1;
            continue;
        }
        const float localRipple = smallestSize + rippleLevel[row];
        out[RelativeSwing] = squashed(swing[row] / usualSwing);
        out[AbsoluteSwing] = squashed(swing[row] / 0.04F);
        out[SwingShape] = squashed(swing[row] / (smallestSize + swingSize[row]));
        out[SwingOverRipple] = contrast(smallestSize + swingSize[row], 2 * localRipple);
        out[Ripple] = squashed(fast[row] / usualRipple / 1.3F);
        out[RippleSize] = 2 * contrast(smallestSize + rippleSize[row], usualRipple);
        out[RippleChange] = 3 * contrast(smallestSize + rippleSize[row], localRipple);
        out[Level] = squashed((level[row] - usualLog) / 0.08F);
        out[Missing] = repaired[row] / 2;
    }
    return rhythm;
}

std::optional<Rhythm> bestRhythm(const PerSignal<const Beats*>& beats, std::size_t minutes) {
    std::optional<Rhythm> best;
    double bestMinutes = 0;
    for (const BeatSignal signal : {BeatSignal::Ecg, BeatSignal::Ppg}) {
        const double toBeat = 1.1 * bestMinutes;
        if (!beats[signal] || (best && toBeat >= minutes))
            continue;
        Rhythm rhythm = rhythmOf(*beats[signal], minutes);
        rhythm.signal = signal;
        const double usable = std::ranges::count(rhythm.withheld, Withheld::No);
        if (!best || usable > toBeat) {
            best = std::move(rhythm);
            bestMinutes = usable;
        }
    }
    return best;
}

std::size_t minutesUpTo(double endS) {
    // Beyond the longest recording that the readers accept, so that no stray time stamp sizes an array.
    constexpr double mostMinutes = 15 * 24 * 60;
    return endS > 0 ? static_cast<std::size_t>(std::min(std::ceil(endS / minuteS), mostMinutes)) : 0;
}

}
