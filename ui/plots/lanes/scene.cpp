#include "ui/plots/lanes/scene.h"

#include "analysis/dsp/descriptive.h"
#include "ui/theme/theme.h"

#include <QPainter>

#include <cmath>

namespace somnopulse::ui {

QRectF Scene::band(TimeSpan span, const QRectF& area, double leastWidth) const {
    const double left = std::max(time.xOf(span.startS), area.left());
    const double right = std::min(time.xOf(span.endS), area.right());
    return {left, area.top(), std::max(right - left, leastWidth), area.height()};
}

void CurveBuilder::add(double x, double value) {
    if (!std::isfinite(value)) {
        breakLine();
        return;
    }
    if (pending_ > 0 && std::floor(x) != std::floor(x_))
        flush();
    low_ = pending_ > 0 ? std::min(low_, value) : value;
    high_ = pending_ > 0 ? std::max(high_, value) : value;
    x_ = pending_ > 0 ? std::floor(x) + 0.5 : x;
    ++pending_;
}

void CurveBuilder::addRange(double x, double low, double high) {
    if (!std::isfinite(high - low)) {
        breakLine();
        return;
    }
    flush();
    append(x, low, high);
}

void CurveBuilder::flush() {
    if (std::exchange(pending_, 0) > 0)
        append(x_, low_, high_);
}

void CurveBuilder::append(double x, double low, double high) {
    if (std::exchange(broken_, false))
        curve_.emplace_back();
    QPolygonF& line = curve_.back();
    // The nearer end first, so that the pen crosses each column once.
    if (!line.isEmpty() && line.constLast().y() > (low + high) / 2)
        std::swap(low, high);
    line.append({x, low});
    if (high != low)
        line.append({x, high});
}

void CurveBuilder::breakLine() {
    flush();
    broken_ = true;
}

Curve CurveBuilder::take() {
    breakLine();
    return std::move(curve_);
}

std::pair<double, double> valueRange(const Curve& curve, double lowShare, double highShare) {
    std::vector<double> values;
    const bool extremes = lowShare == 0 && highShare == 1;
    for (const QPolygonF& line : curve) {
        // An odd stride, because points alternate between the two ends of a column.
        const qsizetype stride = extremes || line.size() < 600 ? 1 : 5;
        for (qsizetype i = 0; i < line.size(); i += stride)
            values.push_back(line[i].y());
    }
    if (extremes && !values.empty())
        return {std::ranges::min(values), std::ranges::max(values)};
    return {dsp::quantile(values, lowShare), dsp::quantile(values, highShare)};
}

void paintCurve(QPainter& painter, const Scene& scene, const Curve& curve, const ValueScale& scale,
                const QColor& colour, bool smooth) {
    // On screen the pen is one device pixel wide, the only width that Qt strokes quickly; on a dense screen the line
    // is drawn a second time, a pixel aside.
    const double ratio = scene.onPaper ? 1 : painter.device()->devicePixelRatio();
    painter.setPen(QPen(colour, scene.onPaper ? 0.8 : 0, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.setRenderHint(QPainter::Antialiasing, smooth);
    QPolygonF drawn;
    for (const QPolygonF& line : curve) {
        drawn.resize(line.size());
        std::ranges::transform(line, drawn.begin(),
                               [&](QPointF point) { return QPointF(point.x(), scale.yOf(point.y())); });
        if (drawn.size() == 1)
            drawn.append(drawn.constFirst() + QPointF(1, 0));
        painter.drawPolyline(drawn);
        if (ratio > 1.4)
            painter.drawPolyline(drawn.translated(1 / ratio, 1 / ratio));
    }
    painter.setRenderHint(QPainter::Antialiasing, false);
}

void paintLabel(QPainter& painter, const QRectF& rect, Qt::Alignment alignment, const QString& text,
                const QColor& colour, int pixels, bool bold) {
    painter.setFont(plotFont(pixels, bold));
    painter.setPen(colour);
    const QFontMetricsF metrics(painter.font());
    double width = metrics.horizontalAdvance(text);
    const QString shown = width > rect.width() ? metrics.elidedText(text, Qt::ElideRight, rect.width()) : text;
    if (shown != text)
        width = metrics.horizontalAdvance(shown);
    if (shown.size() < 2 && shown != text)
        return;
    const double spare = rect.width() - width;
    const double x = rect.left() + (alignment & Qt::AlignRight ? spare : alignment & Qt::AlignHCenter ? spare / 2 : 0);
    const double capital = 0.72 * pixels;
    const double y = alignment & Qt::AlignTop      ? rect.top() + capital + 3
                     : alignment & Qt::AlignBottom ? rect.bottom() - 3
                                                   : rect.center().y() + capital / 2;
    painter.drawText(QPointF(x, y), shown);
}

void paintTimeAxis(QPainter& painter, const Scene& scene, const QRectF& axis, const QRectF& grid) {
    for (const TimeTick& tick : timeTicks(scene.time.span, scene.study.start, scene.time.width)) {
        const double x = std::floor(scene.time.xOf(tick.timeS));
        painter.fillRect(QRectF(x, grid.top(), 1, grid.height()), scene.palette.grid);
        painter.fillRect(QRectF(x, axis.top(), 1, 3), scene.palette.border);
        if (x + 3.2 * static_cast<double>(tick.label.size()) < axis.right()) {
            paintLabel(painter, QRectF(x - 45, axis.top() + 2, 90, axis.height() - 2), Qt::AlignHCenter, tick.label,
                       scene.palette.faintText);
        }
    }
}

std::span<const Beat> beatsInView(const Beats& beats, TimeSpan view) {
    const auto first = std::ranges::lower_bound(beats.beats, view.startS, {}, &Beat::timeS);
    const auto end = std::ranges::upper_bound(beats.beats, view.endS, {}, &Beat::timeS);
    return {first == beats.beats.begin() ? first : first - 1, end == beats.beats.end() ? end : end + 1};
}

}
