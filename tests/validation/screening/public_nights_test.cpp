#include "analysis/pipeline/night.h"
#include "analysis/screening/screening.h"
#include "io/cohort/cohort_table.h"
#include "io/import/open_study.h"
#include "io/models/model_file.h"
#include "io/models/train.h"
#include "tests/support/testing.h"

using namespace somnopulse;

namespace {

screening::Screening screenedFiles(const QStringList& files, bool withoutEcg = false) {
    QStringList paths;
    for (const QString& file : files)
        paths << testing::dataPath(file);
    Study study = io::openStudy(paths, {});
    if (withoutEcg)
        study.analysed.erase(Role::Ecg);
    return *pipeline::detectAndAnalyze(study, {}, {}, {.minuteModel = io::shippedModels().minutes}).screening;
}

}

// Expected: the data sets' labels.
class PublicNightsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    // The shipped model was trained on these two, so this tests the path from the file and not the accuracy.
    void tellsASevereNightFromAHealthyOne() {
        REQUIRE_DATA();
        COMPARE_NEAR(screenedFiles({"apnea-ecg/a01.qrs"}).apneaMinutes, 470, 30);
        COMPARE_NEAR(screenedFiles({"apnea-ecg/c01.qrs"}).apneaMinutes, 0, 15);
    }

    // Eight minutes of regular ventilation under anaesthesia.
    void aShortRecordingGetsMinutesAndNoConclusion() {
        REQUIRE_DATA();
        for (const bool withoutEcg : {false, true}) {
            const auto result = screenedFiles({"two-devices/psg.edf", "two-devices/subject1.csv"}, withoutEcg);
            QCOMPARE(result.signal, withoutEcg ? BeatSignal::Ppg : BeatSignal::Ecg);
            QVERIFY(result.judgedMinutes >= 6);
            QVERIFY(result.apneaMinutes <= 1);
            QVERIFY(!result.inconclusive.empty());
        }
    }

    // A short training, so its floor lies under what the shipped settings reach.
    void trainingReachesAFloorOnHeldOutPeople() {
        REQUIRE_DATA();
        io::CohortTable cohort = io::readCohort(testing::dataPath("apnea-ecg"));
        std::erase_if(cohort.nights, [place = 0](const io::NightEntry&) mutable { return place++ % 2 == 1; });
        const screening::Training training = io::trainOnMinutes({cohort}, {.folds = 2, .networks = 1, .steps = 120});
        const screening::Performance& heldOut = training.card.performance.at(0);
        QVERIFY(heldOut.count > 8000);
        QVERIFY2(heldOut.auc.value.value() > 0.75, qPrintable(QString::number(heldOut.auc.value.value())));
    }
};

SOMNOPULSE_TEST(PublicNightsTest)
#include "public_nights_test.moc"
