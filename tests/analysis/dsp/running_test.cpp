#include "analysis/dsp/descriptive.h"
#include "analysis/dsp/random.h"
#include "analysis/dsp/running.h"
#include "tests/support/testing.h"

using namespace somnopulse;

class RunningTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    // Expected: each window sorted afresh.
    void runningQuantilesEqualThoseOfEachWindow() {
        dsp::Random random(2);
        for (const int count : {0, 1, 5, 60}) {
            std::vector<double> values(count);
            std::ranges::generate(values, [&] { return random.index(12); });
            const std::vector<double> medians = dsp::runningQuantile(values, 7, 0.5);
            const std::vector<double> ranges = dsp::runningInterquartileRange(values, 7);
            for (int i = 0; i < count; ++i) {
                const std::vector<double> window(values.begin() + std::max(0, i - 7),
                                                 values.begin() + std::min(count, i + 8));
                QCOMPARE(medians[i], dsp::median(window));
                QCOMPARE(ranges[i], dsp::interquartileRange(window));
            }
        }
    }

    // Expected: the summary of the whole series, made afresh.
    void anUpdateEqualsAFreshSummaryWhereverValuesComeAndGo() {
        dsp::Random random(3);
        dsp::RunningSummary summary;
        for (int step = 0; step < 500; ++step) {
            std::vector<double> values = summary.values;
            const std::size_t place = random.index(values.size() + 1);
            values.erase(values.begin() + place, values.begin() + std::min(values.size(), place + random.index(4)));
            for (std::size_t added = random.index(5); added > 0; --added)
                values.insert(values.begin() + place, random.index(4));
            summary = dsp::updated(summary, values, 6, dsp::runningInterquartileRange);
            QCOMPARE(summary.results, dsp::runningInterquartileRange(values, 6));
        }
        QVERIFY(summary.values.size() > 100);
    }
};

SOMNOPULSE_TEST(RunningTest)
#include "running_test.moc"
