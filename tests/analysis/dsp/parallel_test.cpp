#include "analysis/dsp/parallel.h"
#include "tests/support/testing.h"

#include <QThread>

#include <atomic>
#include <stdexcept>

using namespace somnopulse;

class ParallelTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    // Expected: the promise in parallel.h, that a loop which returns has called its body for every index.
    void aLoopIsWholeThoughItsNeighbourThrows() {
        std::atomic<bool> begun = false;
        std::atomic<bool> cutShort = false;
        const auto night = [&](std::size_t index) {
            if (index == 0) {
                for (int wait = 0; wait < 200 && !begun; ++wait)
                    QThread::msleep(1);
                throw std::runtime_error("the disk is full");
            }
            std::atomic<int> calls = 0;
            dsp::parallelFor(100, [&](std::size_t) {
                begun = true;
                QThread::msleep(1);
                ++calls;
            });
            cutShort = calls != 100;
        };
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, dsp::withThreads(2, [&] { dsp::parallelFor(2, night); }));
        QVERIFY(!cutShort);
    }
};

SOMNOPULSE_TEST(ParallelTest)
#include "parallel_test.moc"
