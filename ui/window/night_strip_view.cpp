#include "ui/window/night_strip_view.h"

#include "ui/plots/lanes/night_strip.h"
#include "ui/theme/names.h"
#include "ui/theme/theme.h"
#include "ui/widgets/readout.h"
#include "ui/widgets/wheel.h"

#include <QMouseEvent>
#include <QPainter>

namespace somnopulse::ui {

NightStripView::NightStripView(Document& document, QWidget* parent) : QWidget(parent), document_(document) {
    setAccessibleName(tr("The whole night"));
    setFocusPolicy(Qt::TabFocus);
    setMouseTracking(true);
    setCursor(Qt::PointingHandCursor);
    setAttribute(Qt::WA_OpaquePaintEvent);
    for (const auto signal : {&Document::studyChanged, &Document::nightChanged})
        connect(&document_, signal, this, &NightStripView::repaintNight);
    for (const auto signal : {&Cursor::moved, &Cursor::viewChanged})
        connect(&document_.cursor(), signal, this, qOverload<>(&QWidget::update));
}

void NightStripView::repaintNight() {
    // A strip of few rows has room to draw them larger.
    const double natural = nightStripHeight(document_.study(), document_.scoring());
    setFixedHeight(static_cast<int>(std::max(natural, std::min(1.4 * natural, 120.0))) + 4);
    picture_ = {};
    update();
}

void NightStripView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange)
        repaintNight();
}

TimeScale NightStripView::timeScale() const {
    return {document_.cursor().limits(), stripGutterWidth, std::max(width() - stripGutterWidth - 8, 1.0)};
}

void NightStripView::paintEvent(QPaintEvent* /*event*/) {
    const Scene scene{.study = document_.study(),
                      .scoring = document_.scoring(),
                      .night = document_.night().get(),
                      .alignment = document_.alignment(),
                      .palette = currentPalette(),
                      .time = timeScale()};
    if (picture_.size() != size() * devicePixelRatioF()) {
        picture_ = QPixmap(size() * devicePixelRatioF());
        picture_.setDevicePixelRatio(devicePixelRatioF());
        picture_.fill(scene.palette.paper);
        QPainter painter(&picture_);
        paintNightStrip(painter, scene, QRectF(0, 3, width(), height() - 4));
        painter.fillRect(0, 0, width(), 1, scene.palette.border);
        painter.fillRect(0, height() - 1, width(), 1, scene.palette.border);
    }
    QPainter painter(this);
    painter.drawPixmap(0, 0, picture_);
    const QRectF room(scene.time.left, 1, scene.time.width, height() - 18);
    const Cursor& shared = document_.cursor();
    if (const auto marked = shared.marked())
        painter.fillRect(scene.band(*marked, room), translucent(scene.palette.faintText, 0.22));
    painter.setPen(QPen(scene.palette.accent, 1));
    painter.setBrush(
        translucent(scene.palette.accent, shared.view().durationS() < scene.time.span.durationS() / 2 ? 0.2 : 0.05));
    painter.drawRect(scene.band(shared.view(), room, 3).toRect());
    if (pointer_ && pointer_->x() >= room.left()) {
        const double timeS = scene.time.timeAt(pointer_->x());
        const QString stage =
            scene.scoring.hypnogram.runs.empty() ? QString() : "  " + nameOf(scene.scoring.hypnogram.stageAt(timeS));
        paintReadout(painter, clockText(scene.study.start, timeS) + stage, *pointer_, rect(), scene.palette);
    }
}

double NightStripView::timeAt(const QSinglePointEvent& event) const {
    const TimeScale time = timeScale();
    return std::clamp(time.timeAt(event.position().x()), time.span.startS, time.span.endS);
}

void NightStripView::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || event->position().x() < stripGutterWidth - 4)
        return;
    draggedS_ = timeAt(*event);
    marking_ = event->modifiers().testFlag(Qt::ShiftModifier);
    if (!marking_) {
        document_.cursor().mark(std::nullopt);
        document_.cursor().moveTo(timeAt(*event));
    }
}

void NightStripView::mouseMoveEvent(QMouseEvent* event) {
    pointer_ = event->position();
    const double timeS = timeAt(*event);
    if (draggedS_ && marking_) {
        document_.cursor().mark(TimeSpan{std::min(*draggedS_, timeS), std::max(*draggedS_, timeS)});
    } else if (draggedS_) {
        document_.cursor().shift(timeS - *draggedS_);
        draggedS_ = timeS;
    }
    update();
}

void NightStripView::mouseReleaseEvent(QMouseEvent* /*event*/) {
    draggedS_.reset();
}

void NightStripView::mouseDoubleClickEvent(QMouseEvent* event) {
    document_.cursor().showSignalsAt(timeAt(*event));
}

void NightStripView::leaveEvent(QEvent* /*event*/) {
    pointer_.reset();
    update();
}

void NightStripView::wheelEvent(QWheelEvent* event) {
    zoomOrPan(document_.cursor(), *event, document_.cursor().timeS());
}

}
