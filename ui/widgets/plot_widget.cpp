#include "ui/widgets/plot_widget.h"

#include <QMouseEvent>

namespace somnopulse::ui {

PlotWidget::PlotWidget(QWidget* parent) : QWidget(parent) {
    setMouseTracking(true);
    setAttribute(Qt::WA_OpaquePaintEvent);
}

bool PlotWidget::event(QEvent* event) {
    if (event->type() == QEvent::MouseMove) {
        pointer_ = static_cast<QMouseEvent*>(event)->position();
        update();
    } else if (event->type() == QEvent::Leave) {
        pointer_.reset();
        update();
    } else if (event->type() == QEvent::PaletteChange) {
        // Later: Qt is now walking its list of all widgets, and a picture may be made by a widget on that list.
        QMetaObject::invokeMethod(this, &PlotWidget::themeChanged, Qt::QueuedConnection);
    }
    return QWidget::event(event);
}

bool PlotWidget::fitToWidget(QImage& picture) const {
    const double ratio = devicePixelRatioF();
    if (picture.size() == size() * ratio && picture.devicePixelRatio() == ratio)
        return false;
    picture = QImage(size() * ratio, QImage::Format_RGB32);
    picture.setDevicePixelRatio(ratio);
    return true;
}

}
