#pragma once

#include "ui/theme/palette.h"

#include <QRectF>

class QPainter;

namespace somnopulse::ui {

/// A small box of text beside `pointer`, kept inside `bounds`.
void paintReadout(QPainter& painter, const QString& text, QPointF pointer, const QRectF& bounds,
                  const Palette& palette);

}
