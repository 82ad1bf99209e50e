#include "ui/widgets/readout.h"

#include "ui/theme/theme.h"

#include <QPainter>

namespace somnopulse::ui {

void paintReadout(QPainter& painter, const QString& text, QPointF pointer, const QRectF& bounds,
                  const Palette& palette) {
    if (text.isEmpty())
        return;
    painter.save();
    painter.setFont(plotFont());
    QRectF box({}, QSizeF(painter.fontMetrics().size(0, text)) + QSizeF(12, 6));
    box.moveTopLeft(pointer + QPointF(14, 14));
    if (box.right() > bounds.right())
        box.moveLeft(std::max(bounds.left(), pointer.x() - 10 - box.width()));
    if (box.bottom() > bounds.bottom())
        box.moveTop(std::max(bounds.top(), pointer.y() - 10 - box.height()));
    painter.setPen(palette.border);
    painter.setBrush(translucent(palette.paper, 0.93));
    painter.drawRect(box);
    painter.setPen(palette.text);
    painter.drawText(box.adjusted(6, 3, 0, 0), 0, text);
    painter.restore();
}

}
