#pragma once

#include "ui/plots/lanes/lane.h"
#include "ui/plots/lanes/scene.h"

#include <optional>

/// Lanes are painted with QPainter and not with QCustomPlot: a frame then costs little more than its lines, and the
/// window and the report share the code.
namespace somnopulse::ui {

/// The lane's name and scale stand in a gutter this wide, to the left of the signal.
constexpr double gutterWidth = 112;
constexpr double timeAxisHeight = 19;

/// What the mouse needs to know of a lane that was painted.
struct PaintedLane {
    QRectF area; ///< Without the gutter.
    std::optional<ValueScale> scale;
    QString unit;
    Curve curve;
    std::vector<std::pair<double, QPointF>> beatMarks; ///< Each beat's time and place, when beats are marked.
};

/// The lanes' areas, one under another in `room`.
std::vector<QRectF> layOutLanes(const std::vector<Lane>& lanes, const QRectF& room);

/// `source` is needed for a channel only.
PaintedLane paintLane(QPainter& painter, const Scene& scene, const Lane& lane, const LaneSource* source,
                      const QRectF& area);

/// The default lanes over `span`, with their time axis, for the report. `scale` is as for drawFigure().
void paintExcerpt(QPainter& painter, const QRectF& target, const Study& study, const pipeline::Night& night,
                  TimeSpan span, const Palette& palette, double scale = 1);

}
