#pragma once

#include "analysis/statistics/roc.h"
#include "ui/plots/figure.h"
#include "ui/theme/palette.h"

#include <QCoreApplication>

#include <utility>
#include <vector>

/// What the figures of this folder share.
namespace somnopulse::ui {

struct ScreeningText {
    Q_DECLARE_TR_FUNCTIONS(ScreeningText)
};

/// "84.9%" for 0.849.
QString percentText(const Measure& share);

/// Two axes from 0 to 1, with the diagonal.
Figure unitSquareFigure(const QString& title, const QString& xTitle, const QString& yTitle, const Palette& palette);

Figure emptyRocFigure(const QString& title, const Palette& palette);
Trace rocTrace(const QString& name, const std::vector<statistics::RocPoint>& curve, const QColor& colour);

/// Named bars of log odds to either side of zero, the first on top.
Figure logOddsFigure(const QString& title, const std::vector<std::pair<QString, double>>& bars, const Palette& palette);

}
