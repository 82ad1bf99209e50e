#include "ui/plots/lanes/curves.h"

#include <cmath>

namespace somnopulse::ui {
namespace {

/// Reading this many takes about a frame.
constexpr std::size_t mostSamplesOnScreen = 1'500'000;

/// Samples that lie evenly across the pixels.
struct SampleRun {
    Segment samples;
    double firstX = 0;
    double pixelsPerSample = 1;
};

std::vector<SampleRun> runsInView(const Scene& scene, const Signal& signal, Device device) {
    const double marginS = 2 / signal.rateHz;
    std::vector<double> edgesS{toDevice(device, scene.alignment, scene.time.span.startS) - marginS};
    const double endS = toDevice(device, scene.alignment, scene.time.span.endS) + marginS;
    for (const AlignmentJump& jump : scene.alignment.jumps) {
        if (device == Device::Oximeter && jump.oximeterS > edgesS.back() && jump.oximeterS < endS)
            edgesS.push_back(jump.oximeterS);
    }
    edgesS.push_back(endS);

    const double stretch = device == Device::Oximeter ? 1 + scene.alignment.driftPpm / 1e6 : 1;
    std::vector<SampleRun> runs;
    for (std::size_t i = 1; i < edgesS.size(); ++i) {
        for (const Segment& part : signal.segmentsWithin({edgesS[i - 1], edgesS[i]})) {
            runs.push_back({part,
                            scene.time.xOf(toTimeline(device, scene.alignment, std::max(part.startS, edgesS[i - 1]))),
                            stretch / signal.rateHz / scene.time.secondsPerPixel()});
        }
    }
    return runs;
}

/// Calls `column(x, first, end)` for each column of pixels, with its samples counted from the run's first.
template <typename Column>
void forEachColumn(const SampleRun& run, Column column) {
    std::size_t first = 0;
    for (auto x = static_cast<long long>(std::floor(run.firstX)); first < run.samples.count; ++x) {
        const double next = std::ceil((static_cast<double>(x + 1) - run.firstX) / run.pixelsPerSample);
        const std::size_t end = std::min(static_cast<std::size_t>(next), run.samples.count);
        if (end > first)
            column(static_cast<double>(x) + 0.5, first, end);
        first = end;
    }
}

std::span<const Interval> intervalsInView(std::span<const Interval> intervals, TimeSpan view) {
    const auto first = std::ranges::lower_bound(intervals, view.startS - 3, {}, &Interval::endS);
    return {first, std::ranges::upper_bound(first, intervals.end(), view.endS + 3, {}, &Interval::endS)};
}

}

std::optional<Curve> signalCurve(const Scene& scene, const LaneSource& source, Device device) {
    if (!(source.signal.rateHz > 0))
        return Curve();
    CurveBuilder builder;
    std::size_t samplesRead = 0;
    for (const SampleRun& run : runsInView(scene, source.signal, device)) {
        if (source.envelope && run.pixelsPerSample * dsp::Envelope::blockSamples <= 1) {
            forEachColumn(run, [&](double x, std::size_t first, std::size_t end) {
                const dsp::MinMax range = source.envelope->over(run.samples.first + first, run.samples.first + end);
                builder.addRange(x, range.low, range.high);
            });
            builder.breakLine();
            continue;
        }
        samplesRead += run.samples.count;
        if (samplesRead > mostSamplesOnScreen && !scene.onPaper)
            return std::nullopt;
        const std::vector<float> samples = source.signal.read(run.samples);
        if (run.pixelsPerSample >= 0.5) {
            for (std::size_t i = 0; i < samples.size(); ++i)
                builder.addRange(run.firstX + static_cast<double>(i) * run.pixelsPerSample, samples[i], samples[i]);
        } else {
            forEachColumn(run, [&](double x, std::size_t first, std::size_t end) {
                const dsp::MinMax range = dsp::minMaxOf(std::span(samples).subspan(first, end - first));
                builder.addRange(x, range.low, range.high);
            });
        }
        builder.breakLine();
    }
    return builder.take();
}

Curve intervalCurve(const Scene& scene, std::span<const Interval> intervals) {
    CurveBuilder builder;
    const double pixelS = scene.time.secondsPerPixel();
    double lastEndS = -INFINITY;
    for (const Interval& interval : intervalsInView(intervals, scene.time.span)) {
        if (interval.startS - lastEndS > pixelS)
            builder.breakLine();
        builder.add(scene.time.left + (interval.endS - scene.time.span.startS) / pixelS, interval.ms());
        lastEndS = interval.endS;
    }
    return builder.take();
}

Curve rateCurve(const Scene& scene, std::span<const Interval> intervals) {
    CurveBuilder builder;
    const double binS = std::max(scene.time.secondsPerPixel(), 3.0);
    double bin = 0;
    double sumS = 0;
    int count = 0;
    const auto flush = [&] {
        if (count > 0)
            builder.add(scene.time.xOf((bin + 0.5) * binS), 60 * count / sumS);
        sumS = 0;
        count = 0;
    };
    for (const Interval& interval : intervalsInView(intervals, scene.time.span)) {
        if (const double next = std::floor(interval.endS / binS); next != bin) {
            flush();
            if (next > bin + 1)
                builder.breakLine();
            bin = next;
        }
        sumS += interval.endS - interval.startS;
        ++count;
    }
    flush();
    return builder.take();
}

Curve amplitudeCurve(const Scene& scene, const Beats& beats) {
    CurveBuilder builder;
    const bool close = scene.time.secondsPerPixel() < 1;
    for (const Beat& beat : beatsInView(beats, scene.time.span)) {
        if (beat.intervalFault == Fault::Gap || (close && !beat.accepted()))
            builder.breakLine();
        if (beat.accepted() && beat.amplitude != 0)
            builder.add(scene.time.xOf(beat.timeS), std::abs(beat.amplitude));
    }
    return builder.take();
}

std::optional<double> valueOnCurve(const Curve& curve, double x, double middle) {
    const auto line =
        std::ranges::partition_point(curve, [&](const QPolygonF& l) { return l.constLast().x() < x - 1; });
    if (line == curve.end() || line->constFirst().x() > x + 1)
        return std::nullopt;
    auto point = std::partition_point(line->begin(), line->end(), [&](QPointF p) { return p.x() < x - 1; });
    if (point->x() > x + 1) {
        const QPointF before = *(point - 1);
        return before.y() + (point->y() - before.y()) * (x - before.x()) / (point->x() - before.x());
    }
    double value = point->y();
    for (; point != line->end() && point->x() <= x + 1; ++point) {
        if (std::abs(point->y() - middle) > std::abs(value - middle))
            value = point->y();
    }
    return value;
}

}
