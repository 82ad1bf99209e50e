#include "analysis/dsp/fft.h"
#include "analysis/dsp/filter.h"
#include "analysis/dsp/random.h"
#include "analysis/dsp/resample.h"
#include "tests/support/testing.h"

#include <numbers>

using namespace somnopulse;
using std::numbers::pi;

namespace {

std::vector<float> sine(double frequencyHz, double rateHz, double seconds) {
    std::vector<float> samples(static_cast<std::size_t>(seconds * rateHz));
    for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = std::sin(2 * pi * frequencyHz * i / rateHz);
    return samples;
}

/// The largest distance, over the middle half, from `gain` times `expected`.
double middleError(const std::vector<float>& actual, const std::vector<float>& expected, double gain) {
    double error = 0;
    for (std::size_t i = expected.size() / 4; i < expected.size() * 3 / 4; ++i)
        error = std::max(error, std::abs(actual.at(i) - gain * expected[i]));
    return error;
}

}

class FilterTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    // Expected: the closed form of a Butterworth filter's squared gain, 1 / (1 + x^2n), with no shift in time.
    void butterworthGainFollowsItsClosedForm() {
        const double rateHz = 100;
        const auto warp = [&](double hz) { return std::tan(pi * hz / rateHz); };
        for (int order = 1; order <= 5; ++order) {
            for (const double hz : {2.0, 8.0, 13.0, 20.0, 35.0}) {
                const double band = (warp(hz) * warp(hz) - warp(8) * warp(20)) / (warp(hz) * (warp(20) - warp(8)));
                for (const auto& [filter, x] : {std::pair{dsp::lowPass(order, 8, rateHz), warp(hz) / warp(8)},
                                                std::pair{dsp::highPass(order, 8, rateHz), warp(8) / warp(hz)},
                                                std::pair{dsp::bandPass(order, 8, 20, rateHz), band}}) {
                    std::vector<float> samples = sine(hz, rateHz, 20);
                    dsp::filterZeroPhase(filter, samples);
                    COMPARE_NEAR(middleError(samples, sine(hz, rateHz, 20), 1 / (1 + std::pow(x, 2 * order))), 0, 1e-5);
                }
            }
        }
    }

    void notchRemovesHumAndKeepsTheRest() {
        for (const auto& [hz, gain] : {std::pair{50.0, 0.0}, std::pair{10.0, 1.0}}) {
            std::vector<float> samples = sine(hz, 256, 20);
            dsp::filterZeroPhase(dsp::notch(50, 256), samples);
            COMPARE_NEAR(middleError(samples, sine(hz, 256, 20), gain), 0, 1e-3);
        }
    }

    void noFilterReachesAcrossMissingSamples() {
        std::vector<float> samples(300, 5);
        samples[100] = NAN;
        std::fill(samples.begin() + 101, samples.end(), -70.0F);
        const std::vector<float> doubled = dsp::resample(samples, 100, 200);
        COMPARE_NEAR(doubled[199], 5, 1e-4);
        QVERIFY(std::isnan(doubled[200]));
        COMPARE_NEAR(doubled[202], -70, 1e-4);
        dsp::filterZeroPhase(dsp::lowPass(4, 2, 100), samples);
        COMPARE_NEAR(samples[99], 5, 1e-4);
        QVERIFY(std::isnan(samples[100]));
        COMPARE_NEAR(samples[101], -70, 1e-4);
    }

    // Expected: the same sine computed at the new rate, and nothing of one that the new rate cannot hold.
    void resamplingKeepsTimeAndDropsAliases() {
        for (const double toHz : {25.0, 62.5, 256.0, 1000.0})
            COMPARE_NEAR(middleError(dsp::resample(sine(5, 300, 8), 300, toHz), sine(5, toHz, 8), 1), 0, 1e-3);
        COMPARE_NEAR(middleError(dsp::resample(sine(50, 300, 8), 300, 62.5), sine(5, 62.5, 8), 0), 0, 1e-3);
    }

    // Expected: the sum that defines the transform.
    void transformsEqualTheirDefinition() {
        dsp::Random random(1);
        std::vector<double> values(13);
        std::ranges::generate(values, [&] { return random.normal(); });
        dsp::RealFft real(15);
        dsp::ComplexFft complex(15);
        const auto half = real.forward(values);
        const auto whole = complex.forward(std::vector<dsp::Complex>(values.begin(), values.end()));
        QCOMPARE(half.size(), 8U);
        for (std::size_t k = 0; k < half.size(); ++k) {
            dsp::Complex sum;
            for (std::size_t i = 0; i < values.size(); ++i)
                sum += values[i] * std::polar(1.0, -2 * pi * k * i / 15);
            COMPARE_NEAR(std::abs(half[k] - sum) + std::abs(whole[k] - sum), 0, 1e-12);
        }
        COMPARE_NEAR(real.inverse(std::vector(half.begin(), half.end()))[4], values[4], 1e-12);
        QCOMPARE(dsp::fastFftSize(1001), 1024U);
    }

    // Expected: the Hilbert transform of a sine is minus the cosine.
    void analyticSignalOfASineCircles() {
        const std::vector<float> samples = sine(3, 50, 2);
        const auto analytic = dsp::analyticSignal(std::vector<double>(samples.begin(), samples.end()));
        for (std::size_t i = 0; i < samples.size(); ++i)
            COMPARE_NEAR(std::abs(analytic[i] - std::polar(1.0, 2 * pi * 3 * i / 50 - pi / 2)), 0, 1e-6);
    }
};

SOMNOPULSE_TEST(FilterTest)
#include "filter_test.moc"
