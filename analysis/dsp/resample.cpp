#include "analysis/dsp/resample.h"

#include "analysis/dsp/parallel.h"
#include "analysis/dsp/runs.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace somnopulse::dsp {
namespace {

constexpr int sincLobes = 10;
constexpr int sincSteps = 512;

/// One side of a sinc under a Blackman window, `sincSteps` points to a lobe.
std::vector<double> sincTable() {
    std::vector<double> table(sincLobes * sincSteps + 2, 0.0);
    table[0] = 1;
    for (int i = 1; i < sincLobes * sincSteps; ++i) {
        const double angle = std::numbers::pi * i / sincSteps;
        table[i] = std::sin(angle) / angle *
                   (0.42 + 0.5 * std::cos(angle / sincLobes) + 0.08 * std::cos(2 * angle / sincLobes));
    }
    return table;
}

/// `run` at a fractional index. `lobe` is the sinc's lobe width in samples. Past its ends the run is reflected oddly.
double sincValue(std::span<const float> run, double position, double lobe, const std::vector<double>& table) {
    const std::ptrdiff_t last = std::ssize(run) - 1;
    const auto end = static_cast<std::ptrdiff_t>(std::floor(position + sincLobes * lobe));
    const double stepsPerSample = sincSteps / lobe;
    double sum = 0;
    double weights = 0;
    for (auto i = static_cast<std::ptrdiff_t>(std::ceil(position - sincLobes * lobe)); i <= end; ++i) {
        const double step = std::abs(static_cast<double>(i) - position) * stepsPerSample;
        const auto whole = static_cast<int>(step);
        const double weight = table[whole] + (step - whole) * (table[whole + 1] - table[whole]);
        const double value = i < 0      ? 2.0 * run.front() - run[std::min(-i, last)]
                             : i > last ? 2.0 * run.back() - run[std::max<std::ptrdiff_t>(2 * last - i, 0)]
                                        : run[i];
        sum += weight * value;
        weights += weight;
    }
    return sum / weights;
}

}

std::vector<float> resample(std::span<const float> samples, double fromHz, double toHz) {
    if (!(fromHz > 0 && toHz > 0))
        throw std::invalid_argument("a sampling rate must be above zero");
    if (fromHz == toHz)
        return {samples.begin(), samples.end()};
    const double step = fromHz / toHz;
    const auto outputsBefore = [&](std::size_t index) {
        return static_cast<std::size_t>(std::ceil(static_cast<double>(index) / step - 1e-9));
    };
    const std::vector<double> table = sincTable();
    std::vector<float> result(outputsBefore(samples.size()), NAN);
    forEachFiniteRun(samples, [&](std::size_t first, std::size_t count) {
        constexpr std::size_t block = 8192;
        const std::size_t from = outputsBefore(first);
        const std::size_t to = outputsBefore(first + count);
        parallelFor((to - from + block - 1) / block, [&](std::size_t part) {
            for (std::size_t i = from + part * block; i < std::min(to, from + (part + 1) * block); ++i) {
                const double position = static_cast<double>(i) * step - static_cast<double>(first);
                result[i] = sincValue(samples.subspan(first, count), position, std::max(1.0, step), table);
            }
        });
    });
    return result;
}

Signal resampled(const Signal& signal, double toHz) {
    Signal result{.label = signal.label, .unit = signal.unit, .role = signal.role, .rateHz = toHz};
    std::vector<float> samples;
    for (const Segment& segment : signal.segments) {
        const std::vector<float> part = resample(signal.read(segment), signal.rateHz, toHz);
        result.segments.push_back({segment.startS, samples.size(), part.size()});
        samples.insert(samples.end(), part.begin(), part.end());
    }
    result.samples = samplesInMemory(std::move(samples));
    return result;
}

}
