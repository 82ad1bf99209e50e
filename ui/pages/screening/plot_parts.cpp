#include "ui/pages/screening/plot_parts.h"

#include "ui/theme/names.h"

namespace somnopulse::ui {

QString percentText(const Measure& share) {
    return share.present() ? numberText(100 * share.value(), 1) + '%' : numberText(share);
}

Figure unitSquareFigure(const QString& title, const QString& xTitle, const QString& yTitle, const Palette& palette) {
    return {.title = title,
            .x = {.title = xTitle, .low = -0.02, .high = 1.02},
            .y = {.title = yTitle, .low = -0.02, .high = 1.02},
            .traces = {{.x = {0, 1}, .y = {0, 1}, .colour = palette.border, .dash = Qt::DotLine}}};
}

Figure emptyRocFigure(const QString& title, const Palette& palette) {
    return unitSquareFigure(title, ScreeningText::tr("1 − specificity"), ScreeningText::tr("Sensitivity"), palette);
}

Trace rocTrace(const QString& name, const std::vector<statistics::RocPoint>& curve, const QColor& colour) {
    Trace trace{.name = name, .colour = colour};
    for (const statistics::RocPoint& point : curve) {
        trace.x.push_back(1 - point.specificity);
        trace.y.push_back(point.sensitivity);
    }
    return trace;
}

Figure logOddsFigure(const QString& title, const std::vector<std::pair<QString, double>>& bars,
                     const Palette& palette) {
    Figure figure{.title = title,
                  .x = {.title = ScreeningText::tr("Log odds: against ← → for")},
                  .y = {.scale = Scale::Category},
                  .traces = {{.style = TraceStyle::HorizontalBars, .colour = palette.group(0), .size = 0.7},
                             {.style = TraceStyle::HorizontalBars, .colour = palette.probability, .size = 0.7}},
                  .guides = {{.value = 0, .dash = Qt::SolidLine, .onY = false}}};
    for (std::size_t i = bars.size(); i-- > 0;) {
        Trace& trace = figure.traces[bars[i].second > 0 ? 1 : 0];
        trace.x.push_back(bars[i].second);
        trace.y.push_back(figure.y.categories.size());
        figure.y.categories.append(bars[i].first);
    }
    return figure;
}

}
