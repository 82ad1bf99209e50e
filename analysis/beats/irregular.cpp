#include "analysis/beats/irregular.h"

#include "analysis/dsp/running.h"

#include <algorithm>
#include <cmath>

namespace somnopulse::beats {
namespace {

/// 5.2 quartile deviations of the magnitudes, over 91 beats.
std::vector<double> irregularityThresholds(std::vector<double> values, double floorS) {
    for (double& value : values)
        value = std::abs(value);
    std::vector<double> thresholds = dsp::runningInterquartileRange(values, 45);
    for (double& threshold : thresholds)
        threshold = std::max(5.2 * threshold / 2, floorS);
    return thresholds;
}

/// An ectopic beat often has an odd shape, and its timing still tells what it is.
bool hasTiming(const Beat& beat) {
    return beat.accepted() || beat.fault == Fault::PoorShape || beat.fault == Fault::Ectopic;
}

}

void flagIrregular(std::vector<Beat>& beats, double resolutionS) {
    std::vector<std::size_t> ends;
    std::vector<double> lengths;
    for (std::size_t i = 1; i < beats.size(); ++i) {
        if (beats[i].intervalFault == Fault::None && hasTiming(beats[i - 1]) && hasTiming(beats[i])) {
            ends.push_back(i);
            lengths.push_back(beats[i].timeS - beats[i - 1].timeS);
        }
    }
    const std::size_t count = ends.size();
    const auto adjoins = [&](std::size_t j, std::size_t steps) {
        return j + steps < count && ends[j + steps] == ends[j] + steps;
    };
    const std::vector<double> medians = dsp::runningQuantile(lengths, 5, 0.5);
    std::vector<double> steps(count);
    std::vector<double> deviations(count);
    for (std::size_t j = 0; j < count; ++j) {
        steps[j] = j > 0 && adjoins(j - 1, 1) ? lengths[j] - lengths[j - 1] : 0;
        deviations[j] = (lengths[j] - medians[j]) * (lengths[j] < medians[j] ? 2 : 1);
    }
    const double floorS = std::max(2 * resolutionS, 0.002);
    const std::vector<double> stepLimits = irregularityThresholds(steps, floorS);
    const std::vector<double> limits = irregularityThresholds(deviations, floorS);
    for (std::size_t j = 0; j < count; ++j)
        steps[j] /= stepLimits[j];

    for (std::size_t j = 0; j < count; ++j) {
        const double step = steps[j];
        const double before = j > 0 ? steps[j - 1] : 0;
        const double next = adjoins(j, 1) ? steps[j + 1] : 0;
        const double afterNext = adjoins(j, 2) ? steps[j + 2] : 0;
        const bool isLong = step > 1 && std::min(next, afterNext) < -1;
        const bool isShort = step < -1 && std::max(next, afterNext) > 1;
        Beat& beat = beats[ends[j]];
        if ((step > 1 && std::max(before, next) < -0.13 * step - 0.17) ||
            (step < -1 && std::min(before, next) > -0.13 * step + 0.17)) {
            beats[ends[j] - 1].fault = Fault::Ectopic;
        } else if (isLong && std::abs(lengths[j] / 2 - medians[j]) < limits[j]) {
            beat.intervalFault = Fault::Missed;
        } else if (isShort && std::abs(lengths[j] + lengths[j + 1] - medians[j]) < limits[j]) {
            beat.fault = Fault::Extra;
            ++j;
        } else if (isLong || isShort || std::abs(deviations[j]) > 3 * limits[j]) {
            beat.intervalFault = Fault::LongOrShort;
        }
    }
}

}
