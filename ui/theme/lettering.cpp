#include "ui/theme/lettering.h"

#include <QCoreApplication>
#include <QFontMetricsF>
#include <QPaintEngine>
#include <QPainter>
#include <QTextLayout>

#include <algorithm>
#include <map>

namespace somnopulse::ui {

Lettering& Lettering::of(const QFont& font) {
    static std::map<QFont, Lettering> all;
    // Glyphs hold on to their font's engine, and so must go before Qt's fonts do.
    if (all.empty())
        qAddPostRoutine([] { all.clear(); });
    const auto found = all.find(font);
    return (found != all.end() ? found : all.emplace(font, Lettering(font)).first)->second;
}

Lettering::Lettering(const QFont& font) : font_(font) {
    for (const QChar character : QStringLiteral("0123456789.:-")) {
        const Shaped& one = shaped(character);
        if (one.runs.size() != 1 || one.runs.first().glyphIndexes().size() != 1)
            continue;
        if (numerals_.isEmpty())
            number_.setRawFont(one.runs.first().rawFont());
        if (one.runs.first().rawFont() == number_.rawFont())
            numerals_[character] = {one.runs.first().glyphIndexes().first(), one.width};
    }
}

const Lettering::Shaped& Lettering::shaped(const QString& text) {
    if (const auto found = known_.constFind(text); found != known_.constEnd())
        return *found;
    constexpr qsizetype mostKnown = 2000;
    if (known_.size() >= mostKnown)
        known_.clear();
    QTextLayout layout(text, font_);
    QTextOption option(Qt::AlignLeft | Qt::AlignAbsolute);
    option.setFlags(QTextOption::IncludeTrailingSpaces);
    option.setWrapMode(QTextOption::NoWrap);
    layout.setTextOption(option);
    layout.beginLayout();
    const QTextLine line = layout.createLine();
    layout.endLayout();
    return known_[text] = {line.glyphRuns(), line.horizontalAdvance(), line.ascent()};
}

bool Lettering::isNumber(const QString& text) const {
    return std::ranges::all_of(text, [this](QChar character) { return numerals_.contains(character); });
}

double Lettering::widthOf(const QString& text) {
    if (!isNumber(text))
        return shaped(text).width;
    double width = 0;
    for (const QChar character : text)
        width += numerals_.value(character).width;
    return width;
}

QString Lettering::elided(const QString& text, double width) {
    return widthOf(text) > width ? QFontMetricsF(font_).elidedText(text, Qt::ElideRight, width) : text;
}

void Lettering::draw(QPainter& painter, QPointF start, const QString& text) {
    // On paper, text must stay text that can be searched and copied.
    if (painter.paintEngine()->type() != QPaintEngine::Raster) {
        painter.setFont(font_);
        painter.drawText(start, text);
        return;
    }
    if (!isNumber(text)) {
        const Shaped& words = shaped(text);
        for (const QGlyphRun& run : words.runs)
            painter.drawGlyphRun(start - QPointF(0, words.ascent), run);
        return;
    }
    QVarLengthArray<quint32, 16> glyphs;
    QVarLengthArray<QPointF, 16> places;
    double x = 0;
    for (const QChar character : text) {
        const Numeral numeral = numerals_.value(character);
        glyphs.append(numeral.glyph);
        places.append({x, 0});
        x += numeral.width;
    }
    number_.setRawData(glyphs.data(), places.data(), static_cast<int>(glyphs.size()));
    painter.drawGlyphRun(start, number_);
}

}
