#pragma once

#include <QFont>
#include <QGlyphRun>
#include <QHash>

class QPainter;

namespace somnopulse::ui {

/// Measures and draws single lines of text in one font, for what is painted in every frame. Shaping a text takes Qt
/// far longer than drawing it, so words are shaped once, and numbers are set from their shaped characters.
/// For the GUI thread only.
class Lettering {
public:
    /// It lasts as long as the application.
    static Lettering& of(const QFont& font);

    double widthOf(const QString& text);
    /// `text`, cut short with an ellipsis if it is wider than `width`.
    QString elided(const QString& text, double width);
    /// In the painter's pen, from the left end of the baseline.
    void draw(QPainter& painter, QPointF start, const QString& text);

private:
    struct Shaped {
        QList<QGlyphRun> runs;
        double width = 0;
        double ascent = 0;
    };

    struct Numeral {
        quint32 glyph = 0;
        double width = 0;
    };

    explicit Lettering(const QFont& font);
    const Shaped& shaped(const QString& text);
    bool isNumber(const QString& text) const;

    QFont font_;
    QHash<QString, Shaped> known_;
    QHash<QChar, Numeral> numerals_;
    QGlyphRun number_;
};

}
