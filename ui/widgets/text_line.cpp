#include "ui/widgets/text_line.h"

#include "ui/theme/lettering.h"

#include <QPainter>

namespace somnopulse::ui {

TextLine::TextLine(bool bold, QWidget* parent) : QWidget(parent), bold_(bold) {
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
}

void TextLine::setText(const QString& text) {
    if (std::exchange(text_, text) != text) {
        setAccessibleName(text);
        update();
    }
}

QSize TextLine::sizeHint() const {
    return {0, fontMetrics().height()};
}

void TextLine::paintEvent(QPaintEvent* /*event*/) {
    QFont face = font();
    face.setWeight(bold_ ? QFont::DemiBold : QFont::Normal);
    Lettering& lettering = Lettering::of(face);
    const QRect room = contentsRect();
    QPainter painter(this);
    lettering.draw(painter,
                   QPoint(room.left(), (room.height() + 1 - fontMetrics().height()) / 2 + fontMetrics().ascent()),
                   lettering.elided(text_, room.width()));
}

}
