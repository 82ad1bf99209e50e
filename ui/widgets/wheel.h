#pragma once

#include "ui/document/cursor.h"

#include <QWheelEvent>

#include <cmath>

namespace somnopulse::ui {

/// The wheel zooms the view about `timeS`. Sideways, or with Shift, it pans.
inline void zoomOrPan(Cursor& cursor, const QWheelEvent& event, double timeS) {
    const QPointF notches = QPointF(event.angleDelta()) / 120;
    if (event.modifiers().testFlag(Qt::ShiftModifier) || std::abs(notches.x()) > std::abs(notches.y()))
        cursor.pan(-0.1 * (notches.x() + notches.y()) * cursor.view().durationS());
    else
        cursor.zoom(std::pow(0.8, notches.y()), timeS);
}

}
