#include "ui/plots/lanes/lane_painter.h"

#include "analysis/pipeline/night.h"
#include "analysis/review/landmarks.h"
#include "io/qt_text.h"
#include "ui/plots/lanes/curves.h"
#include "ui/plots/lanes/scoring_lanes.h"
#include "ui/theme/names.h"

#include <QCoreApplication>
#include <QPainter>

#include <cmath>

namespace somnopulse::ui {
namespace {

struct LaneText {
    Q_DECLARE_TR_FUNCTIONS(LaneText)
};

double fixedHeight(const Lane& lane) {
    return lane.kind == LaneKind::Stages ? 20 : lane.kind == LaneKind::Events ? 36 : 0;
}

const pipeline::Series* seriesIn(const Scene& scene, std::optional<BeatSignal> signal) {
    return scene.night != nullptr && signal ? scene.night->series[*signal].get() : nullptr;
}

/// Beats are marked one by one while they are this far apart.
bool beatsAreDistinct(const Scene& scene) {
    return scene.time.secondsPerPixel() < 0.16;
}

ValueScale scaleOver(const QRectF& area, double low, double high, double leastSwing, const Lane& lane) {
    const double middle = (low + high) / 2;
    const double reach = std::max({high - low, leastSwing, std::abs(middle) * 1e-6, 1e-12}) / 2 / lane.gain;
    ValueScale scale{middle - reach, middle + reach, area.top() + 7, area.bottom() - 6};
    if (lane.inverted)
        std::swap(scale.top, scale.bottom);
    return scale;
}

ValueScale channelScale(const Lane& lane, const LaneSource& source, const Curve& curve, const QRectF& area) {
    const auto [lowest, highest] = valueRange(curve, 0, 1);
    if (source.signal.role == Role::Spo2 && !lane.autoScale && lane.filter.highPassHz == 0) {
        const double floor = std::clamp(std::floor(lowest / 2) * 2, 50.0, 88.0);
        Lane fixed = lane;
        fixed.gain = 1;
        return scaleOver(area, 100 - (100 - floor) / lane.gain, 100, 0, fixed);
    }
    // An artefact may take half the lane, and no more.
    const auto [low, high] = valueRange(curve, 0.02, 0.98);
    const double reach = (high - low) * (source.signal.role == Role::Ecg ? 2 : 1);
    const double from = reach > 0 ? std::max(lowest, low - reach) : lowest;
    const double to = reach > 0 ? std::min(highest, high + reach) : highest;
    if (lane.autoScale || source.typicalSwing <= 0)
        return scaleOver(area, from, to, source.signal.role == Role::Pulse ? 20 : to > from ? 0 : 2, lane);
    const double middle = (low + high) / 2;
    return scaleOver(area, middle, middle, 1.5 * source.typicalSwing, lane);
}

void paintBeatMark(QPainter& painter, const Scene& scene, const Beat& beat, QPointF at, const QColor& colour) {
    painter.setRenderHint(QPainter::Antialiasing);
    if (!beat.accepted()) {
        painter.setPen(QPen(scene.palette.warning, 1.5));
        painter.drawLine(at + QPointF(-3, -3), at + QPointF(3, 3));
        painter.drawLine(at + QPointF(-3, 3), at + QPointF(3, -3));
    } else if (beat.edited) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(scene.palette.text);
        painter.drawPolygon(QPolygonF({{-4.5, 0}, {0, -4.5}, {4.5, 0}, {0, 4.5}}).translated(at));
    } else {
        const double radius = scene.time.secondsPerPixel() < 0.08 ? 2.6 : 1.7;
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        painter.drawEllipse(at, radius, radius);
    }
    if (review::suspicionOf(beat) != Fault::None) {
        painter.setPen(QPen(scene.palette.warning, 1.2));
        painter.setBrush(Qt::NoBrush);
        painter.drawEllipse(at, 6, 6);
    }
    painter.setRenderHint(QPainter::Antialiasing, false);
}

void paintBeats(QPainter& painter, const Scene& scene, const Beats& beats, BeatSignal signal, PaintedLane& painted,
                const ValueScale& scale) {
    const double middle = valueRange(painted.curve, 0.5, 0.5).first;
    const std::span<const Beat> shown = beatsInView(beats, scene.time.span);
    const bool roomForNumbers = painted.area.width() > 20.0 * static_cast<double>(shown.size());
    for (const Beat& beat : shown) {
        const double x = scene.time.xOf(beat.timeS);
        // An R wave may point down or ride on a wandering baseline, so it is judged against the level just before it.
        const double level =
            signal == BeatSignal::Ppg
                ? scale.low
                : valueOnCurve(painted.curve, scene.time.xOf(beat.timeS - 0.2), scale.low).value_or(middle);
        const double y = scale.yOf(valueOnCurve(painted.curve, x, level).value_or(middle));
        const QPointF at(
            x, std::clamp(y, painted.area.top() + 3, std::max(painted.area.bottom() - 3, painted.area.top() + 3)));
        painted.beatMarks.emplace_back(beat.timeS, at);
        paintBeatMark(painter, scene, beat, at, scene.palette.of(signal));
        if (!scene.showQuality || signal != BeatSignal::Ppg)
            continue;
        const QColor colour = beat.quality < 80 ? scene.palette.warning : scene.palette.faintText;
        if (roomForNumbers) {
            paintLabel(painter, QRectF(x - 15, painted.area.top(), 30, painted.area.height()),
                       Qt::AlignHCenter | Qt::AlignBottom, QString::number(std::lround(beat.quality)), colour, 9);
        } else {
            const double height = 1 + 0.06 * beat.quality;
            painter.fillRect(QRectF(x - 1, painted.area.bottom() - 1 - height, 2, height), translucent(colour, 0.6));
        }
    }
}

void paintTints(QPainter& painter, const Scene& scene, const Lane& lane, const QRectF& area) {
    const Channel& channel = scene.study.channels[lane.channel];
    if (channel.signal.role == Role::Airflow || channel.signal.role == Role::Effort) {
        for (const Event& event : scene.scoring.events) {
            if (isRespiratory(event.kind) && inView(scene, event.span))
                painter.fillRect(scene.band(event.span, area), translucent(scene.palette.of(event.kind), 0.15));
        }
    }
    if (scene.night == nullptr || !scene.night->oximetry || &channel != scene.study.channelFor(Role::Spo2))
        return;
    for (const oximetry::Desaturation& fall : scene.night->oximetry->desaturations3) {
        if (!inView(scene, fall.span))
            continue;
        const QRectF band = scene.band(fall.span, area);
        painter.fillRect(band, translucent(scene.palette.spo2, 0.16));
        if (band.width() > 80) {
            paintLabel(painter, band.adjusted(3, 0, 0, 0), Qt::AlignTop,
                       LaneText::tr("falls %1, to %2%").arg(numberText(fall.depth(), 0), numberText(fall.nadir, 0)),
                       scene.palette.text);
        }
    }
}

/// A trend is read as a number, so its value is written along it.
void paintTrendValues(QPainter& painter, const Scene& scene, const PaintedLane& painted, const ValueScale& scale) {
    for (const TimeTick& tick : timeTicks(scene.time.span, scene.study.start, scene.time.width)) {
        const double x = scene.time.xOf(tick.timeS);
        const auto value = valueOnCurve(painted.curve, x, scale.high);
        if (!value || x < painted.area.left() + 10 || x > painted.area.right() - 10)
            continue;
        const double y = scale.yOf(*value);
        paintLabel(painter, QRectF(x - 15, y < painted.area.center().y() ? y + 2 : y - 15, 30, 13), Qt::AlignHCenter,
                   numberText(*value, 0), scene.palette.faintText);
    }
}

void paintChannel(QPainter& painter, const Scene& scene, const Lane& lane, const LaneSource& source,
                  PaintedLane& painted) {
    const QRectF& area = painted.area;
    const std::optional<BeatSignal> signal = beatsOn(scene.study, lane);
    const pipeline::Series* series = seriesIn(scene, signal);
    painted.unit = toQString(source.signal.unit).simplified();
    QString absence = LaneText::tr("No signal here");
    try {
        if (std::optional<Curve> curve = signalCurve(scene, source, scene.study.channels[lane.channel].device))
            painted.curve = std::move(*curve);
        else
            absence = LaneText::tr("Reading…");
    } catch (const std::exception& error) {
        absence =
            scene.hideFileNames ? LaneText::tr("The file can no longer be read.") : QString::fromUtf8(error.what());
    }
    if (painted.curve.empty()) {
        paintLabel(painter, area, Qt::AlignHCenter, absence, scene.palette.faintText, 11);
        return;
    }
    paintTints(painter, scene, lane, area);
    if (series != nullptr)
        paintRejectedSpans(painter, scene, series->beats, area);
    const ValueScale scale = channelScale(lane, source, painted.curve, area);
    painted.scale = scale;
    const bool trend = source.signal.role == Role::Spo2 || source.signal.role == Role::Pulse;
    paintCurve(painter, scene, painted.curve, scale, scene.palette.of(source.signal.role),
               trend || source.signal.rateHz * scene.time.secondsPerPixel() < 24);
    if (trend && scene.time.span.durationS() <= 20 * epochS)
        paintTrendValues(painter, scene, painted, scale);
    if (series != nullptr && signal && beatsAreDistinct(scene))
        paintBeats(painter, scene, series->beats, *signal, painted, scale);
}

void paintIntervals(QPainter& painter, const Scene& scene, const Lane& lane, PaintedLane& painted) {
    PerSignal<Curve> curves;
    painted.unit = LaneText::tr("ms");
    for (const BeatSignal signal : beatSignals) {
        if (const pipeline::Series* series = seriesIn(scene, signal))
            curves[signal] = intervalCurve(scene, series->intervals);
    }
    Curve both = curves.ppg;
    both.insert(both.end(), curves.ecg.begin(), curves.ecg.end());
    const auto [low, high] = both.empty() ? std::pair(600.0, 1000.0) : valueRange(both, 0, 1);
    const ValueScale scale = scaleOver(painted.area, low, high, 100, lane);
    painted.scale = scale;
    const std::optional<BeatSignal> edited = beatsOn(scene.study, lane);
    if (const pipeline::Series* series = seriesIn(scene, edited))
        paintRejectedSpans(painter, scene, series->beats, painted.area);
    for (const BeatSignal signal : beatSignals) {
        const pipeline::Series* series = seriesIn(scene, signal);
        paintCurve(painter, scene, curves[signal], scale, scene.palette.of(signal), scene.time.secondsPerPixel() < 1);
        if (series == nullptr || !beatsAreDistinct(scene))
            continue;
        for (const Beat& beat : beatsInView(series->beats, scene.time.span)) {
            const bool first = &beat == series->beats.beats.data();
            const double ms = first ? scale.low : 1000 * (beat.timeS - (&beat - 1)->timeS);
            const QPointF at(scene.time.xOf(beat.timeS), scale.yOf(std::clamp(ms, scale.low, scale.high)));
            Beat marked = beat;
            if (marked.accepted())
                marked.fault = first || (&beat - 1)->accepted() ? beat.intervalFault : Fault::Gap;
            paintBeatMark(painter, scene, marked, at, scene.palette.of(signal));
            if (signal == edited)
                painted.beatMarks.emplace_back(beat.timeS, at);
        }
    }
    painted.curve = std::move(curves.ecg.empty() ? curves.ppg : curves.ecg);
}

void paintAmplitude(QPainter& painter, const Scene& scene, const Lane& lane, PaintedLane& painted) {
    const pipeline::Series* series = seriesIn(scene, BeatSignal::Ppg);
    if (series == nullptr)
        return;
    painted.unit = toQString(scene.study.channelFor(Role::Ppg)->signal.unit);
    painted.curve = amplitudeCurve(scene, series->beats);
    if (painted.curve.empty())
        return;
    painted.scale = scaleOver(painted.area, 0, valueRange(painted.curve, 0, 1).second, 0, lane);
    paintCurve(painter, scene, painted.curve, *painted.scale, scene.palette.ppg);
}

QString gutterDetail(const Scene& scene, const Lane& lane, const QString& unit) {
    QStringList parts{unit};
    if (lane.kind == LaneKind::Channel && scene.study.channels[lane.channel].device == Device::Oximeter)
        parts << LaneText::tr("oximeter");
    if (lane.filter != DisplayFilter())
        parts.prepend(LaneText::tr("filtered"));
    if (lane.inverted)
        parts.prepend(LaneText::tr("inverted"));
    parts.removeAll(QString());
    return parts.join(", ");
}

void paintGutter(QPainter& painter, const Scene& scene, const Lane& lane, const PaintedLane& painted) {
    const QRectF gutter(painted.area.left() - gutterWidth + 8, painted.area.top(), gutterWidth - 12,
                        painted.area.height());
    const bool tall = gutter.height() >= 44;
    const QString detail = gutter.height() >= 28 ? gutterDetail(scene, lane, painted.unit) : QString();
    const QRectF line(gutter.left(), gutter.center().y() - (detail.isEmpty() ? 7 : 13), gutter.width(), 14);
    const QColor colour = lane.kind == LaneKind::Channel
                              ? scene.palette.of(scene.study.channels[lane.channel].signal.role)
                          : lane.kind == LaneKind::Probability ? scene.palette.probability
                                                               : scene.palette.text;
    paintLabel(painter, line, Qt::AlignLeft, laneName(scene.study, lane), colour, 11, lane.kind == LaneKind::Channel);
    paintLabel(painter, line.translated(0, 13), Qt::AlignLeft, detail, scene.palette.faintText);
    if (lane.kind == LaneKind::Intervals && !detail.isEmpty()) {
        if (hasBeats(scene.study, BeatSignal::Ecg))
            paintLabel(painter, line.translated(22, 13), Qt::AlignLeft, LaneText::tr("RR"), scene.palette.ecg, 10,
                       true);
        if (hasBeats(scene.study, BeatSignal::Ppg))
            paintLabel(painter, line.translated(42, 13), Qt::AlignLeft, LaneText::tr("PP"), scene.palette.ppg, 10,
                       true);
    }
    if (!painted.scale || !tall)
        return;
    const ValueScale& scale = *painted.scale;
    const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(scale.high - scale.low))), 0, 6);
    for (const double value : {scale.low, scale.high}) {
        paintLabel(painter, QRectF(gutter.left(), scale.yOf(value) - 6, gutter.width(), 12), Qt::AlignRight,
                   numberText(value, decimals), scene.palette.faintText, 9);
    }
}

}

std::vector<QRectF> layOutLanes(const std::vector<Lane>& lanes, const QRectF& room) {
    double flexible = room.height();
    double shares = 0;
    for (const Lane& lane : lanes) {
        flexible -= fixedHeight(lane);
        shares += fixedHeight(lane) > 0 ? 0 : lane.height;
    }
    std::vector<QRectF> areas;
    double top = room.top();
    for (const Lane& lane : lanes) {
        const double height =
            fixedHeight(lane) > 0 ? fixedHeight(lane) : std::max(flexible, 0.0) * lane.height / shares;
        areas.emplace_back(room.left(), std::round(top), room.width(), std::round(top + height) - std::round(top));
        top += height;
    }
    return areas;
}

PaintedLane paintLane(QPainter& painter, const Scene& scene, const Lane& lane, const LaneSource* source,
                      const QRectF& area) {
    PaintedLane painted{.area = area};
    painter.save();
    painter.setClipRect(area, Qt::IntersectClip);
    switch (lane.kind) {
    case LaneKind::Stages:
        paintStageRibbon(painter, scene, area);
        break;
    case LaneKind::Events:
        paintEventBars(painter, scene, area);
        break;
    case LaneKind::Channel:
        paintChannel(painter, scene, lane, *source, painted);
        break;
    case LaneKind::Intervals:
        paintIntervals(painter, scene, lane, painted);
        break;
    case LaneKind::Amplitude:
        paintAmplitude(painter, scene, lane, painted);
        break;
    case LaneKind::Probability:
        paintProbability(painter, scene, area.adjusted(0, 2, 0, -1));
        break;
    }
    painter.restore();
    paintGutter(painter, scene, lane, painted);
    const double rule = scene.onPaper ? 0.6 : 1;
    painter.fillRect(QRectF(area.left() - gutterWidth, area.bottom() - rule, area.width() + gutterWidth, rule),
                     scene.palette.border);
    return painted;
}

void paintExcerpt(QPainter& painter, const QRectF& target, const Study& study, const pipeline::Night& night,
                  TimeSpan span, const Palette& palette, double scale) {
    painter.save();
    painter.translate(target.topLeft());
    painter.scale(scale, scale);
    const QRectF room(gutterWidth, 0, target.width() / scale - gutterWidth, target.height() / scale - timeAxisHeight);
    const Scene scene{.study = study,
                      .scoring = night.scoring,
                      .night = &night,
                      .alignment = night.alignment,
                      .palette = palette,
                      .time = {span, room.left(), room.width()},
                      .onPaper = true,
                      .showQuality = false,
                      .hideFileNames = true};
    paintTimeAxis(painter, scene, QRectF(room.left(), room.bottom(), room.width(), timeAxisHeight), room);
    const std::vector<Lane> lanes = defaultLanes(study);
    const std::vector<QRectF> areas = layOutLanes(lanes, room);
    for (std::size_t i = 0; i < lanes.size(); ++i) {
        LaneSource source;
        if (lanes[i].kind == LaneKind::Channel)
            source = lanes[i].autoScale ? laneSource(study, lanes[i]) : withEnvelope(laneSource(study, lanes[i]));
        paintLane(painter, scene, lanes[i], &source, areas[i]);
    }
    painter.restore();
}

}
