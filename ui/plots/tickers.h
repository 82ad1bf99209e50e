#pragma once

#include "ui/plots/custom_plot.h"
#include "ui/plots/time_axis.h"

#include <cmath>

namespace somnopulse::ui {

class ClockTicker final : public QCPAxisTicker {
public:
    ClockTicker(const QCPAxis* axis, std::optional<Clock> start) : axis_(axis), start_(start) {}

    void generate(const QCPRange& range, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/,
                  QVector<double>& ticks, QVector<double>* subTicks, QVector<QString>* labels) override {
        ticks.clear();
        if (subTicks != nullptr)
            subTicks->clear();
        if (labels != nullptr)
            labels->clear();
        for (const TimeTick& tick : timeTicks({range.lower, range.upper}, start_, axis_->axisRect()->width())) {
            ticks.append(tick.timeS);
            if (labels != nullptr)
                labels->append(tick.label);
        }
    }

private:
    const QCPAxis* axis_;
    std::optional<Clock> start_;
};

/// Ticks at 1, 2 and 5 over a few decades, where decades alone would leave an axis with one label.
class DecadeTicker final : public QCPAxisTicker {
protected:
    QVector<double> createTickVector(double /*step*/, const QCPRange& range) override {
        QVector<double> ticks;
        if (range.lower <= 0)
            return ticks;
        const double decades = std::log10(range.upper / range.lower);
        const QVector<double> multiples = decades < 0.7   ? QVector<double>{1, 1.5, 2, 3, 4, 5, 7}
                                          : decades < 2.5 ? QVector<double>{1, 2, 5}
                                                          : QVector<double>{1};
        const int stride = 1 + static_cast<int>(decades / 6);
        const auto last = static_cast<int>(std::ceil(std::log10(range.upper)));
        for (auto power = static_cast<int>(std::floor(std::log10(range.lower))); power <= last; power += stride) {
            for (const double multiple : multiples)
                ticks.append(multiple * std::pow(10.0, power));
        }
        return ticks;
    }
};

}
