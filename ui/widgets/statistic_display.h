#pragma once

#include "analysis/statistics/method_agreement.h"
#include "ui/plots/figure.h"
#include "ui/theme/palette.h"
#include "ui/widgets/table.h"

#include <string_view>

/// How statistics are written and drawn, for one night and for a cohort.
namespace somnopulse::ui {

/// "RMSSD (ms)", or the name alone for a pure number.
QString nameWithUnit(std::string_view name, std::string_view unit);

/// "1.2 to 3.4", or "–" when either is absent.
QString rangeText(const Measure& low, const Measure& high, int decimals);
Cell rangeCell(const Measure& low, const Measure& high, int decimals);

/// "2.3 (1.2 to 3.4)".
Cell estimateCell(const statistics::Estimate& estimate, int decimals);

/// "0.032" or "< 0.001"; bold under `level`.
Cell pValueCell(const Measure& p, double level = 0.05);
/// "p = 0.032" or "p < 0.001"; empty when absent.
QString pValueText(const Measure& p);

/// Enough places for two significant digits of `spread`, from none to four.
int decimalsFor(const Measure& spread);

/// A marker that tells series apart in greyscale, and a dash pattern likewise.
Marker markerFor(std::size_t series);
Qt::PenStyle dashFor(std::size_t series);

/// Draws the bias and the limits with their intervals, and widens the y axis to hold them and the figure's points.
void addLimitsOfAgreement(Figure& figure, const statistics::BlandAltman& differences, const Palette& palette);

}
