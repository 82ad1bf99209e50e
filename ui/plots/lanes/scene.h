#pragma once

#include "analysis/model/study.h"
#include "ui/plots/time_axis.h"
#include "ui/theme/palette.h"

#include <QPolygonF>
#include <QRectF>

#include <algorithm>
#include <span>
#include <vector>

class QPainter;

namespace somnopulse::pipeline {
struct Night;
}

namespace somnopulse::ui {

/// All that the lanes and the night strip are painted from.
struct Scene {
    const Study& study;
    const Scoring& scoring;
    const pipeline::Night* night; ///< Null while the analysis runs: signals and scoring show before it ends.
    Alignment alignment;
    const Palette& palette;
    TimeScale time;
    bool onPaper = false;
    bool showQuality = true;
    bool hideFileNames = false;

    /// The part of `area` that `span` covers, at least `leastWidth` wide.
    QRectF band(TimeSpan span, const QRectF& area, double leastWidth = 1) const;
};

/// Maps values onto a stretch of pixels. Values far outside are held just beyond its ends.
struct ValueScale {
    double low = 0;
    double high = 1;
    double top = 0;
    double bottom = 1;

    double yOf(double value) const {
        return bottom + std::clamp((value - low) / (high - low), -1.0, 2.0) * (top - bottom);
    }
    double valueAt(double y) const { return low + (y - bottom) / (top - bottom) * (high - low); }
};

/// Lines whose x is in pixels and whose y is a value. There is a break between one and the next.
using Curve = std::vector<QPolygonF>;

/// Builds a Curve of at most two points a pixel from points in time order.
class CurveBuilder {
public:
    void add(double x, double value);
    /// A column of pixels that spans these values.
    void addRange(double x, double low, double high);
    void breakLine();
    Curve take();

private:
    void flush();
    void append(double x, double low, double high);

    Curve curve_;
    bool broken_ = true;
    int pending_ = 0;
    double x_ = 0;
    double low_ = 0;
    double high_ = 0;
};

/// Quantiles of the curve's values, from a sample of them; NaN for an empty curve.
std::pair<double, double> valueRange(const Curve& curve, double lowShare, double highShare);

/// `smooth` is antialiasing, which costs several times as much and gains nothing where the line fills an area.
void paintCurve(QPainter& painter, const Scene& scene, const Curve& curve, const ValueScale& scale,
                const QColor& colour, bool smooth = true);

/// One line of small text, cut to fit `rect`.
void paintLabel(QPainter& painter, const QRectF& rect, Qt::Alignment alignment, const QString& text,
                const QColor& colour, int pixels = 10, bool bold = false);

/// The clock times under the lanes, in `axis`, and their grid lines through `grid`.
void paintTimeAxis(QPainter& painter, const Scene& scene, const QRectF& axis, const QRectF& grid);

/// The beats in view, with one more on each side.
std::span<const Beat> beatsInView(const Beats& beats, TimeSpan view);

}
