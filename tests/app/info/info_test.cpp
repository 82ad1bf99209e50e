#include "tests/support/input_files.h"
#include "tests/support/made_edf.h"
#include "tests/support/program.h"

using namespace somnopulse;
using namespace somnopulse::testing;

class InfoTest : public QObject {
    Q_OBJECT

    InputFolder folder;

    /// With 1 GB of address space and 20 s of processor time. A sanitizer reserves terabytes, so it gets no cap on
    /// space.
    static ProgramRun infoUnderCaps(const QString& path) {
#ifdef SOMNOPULSE_SANITIZED
        const QString caps = "ulimit -t 120";
#else
        const QString caps = "ulimit -t 20; ulimit -v 1000000";
#endif
        return runTool("sh", {"-c", caps + "; exec \"$0\" info \"$1\" --threads 1", programPath(), path});
    }

private Q_SLOTS:
    // Expected: the samples are 90 to 104, of which those above 100 are no saturation.
    void jsonHoldsWhatTheFileDoes() {
        const QString path = folder.write(
            "é 夜.edf", MadeEdf{.signals = {{"SpO2", 5, "%"}},
                                .annotationLists = {annotationList("+0||;+0~30|Sleep stage 4|;"),
                                                    annotationList("+1||;+1~10|Apnea|;"), annotationList("+4||;")},
                                .reserved = "EDF+D",
                                .firstValue = 90}
                            .bytes());
        const ProgramRun run = runProgram({"info", path, "--json"}, {"LC_ALL=C", "TZ=Asia/Tokyo"});
        const QJsonObject expected =
            jsonOf("{'format': 'EDF+D', 'start': '2026-03-04T23:00:00', 'duration_s': 5, 'gaps': [[2, 4]], 'channels': "
                   "[{'label': 'SpO2', 'role': 'spo2', 'unit': '%', 'rate_hz': 5, 'samples': 15, 'no_data': 4, 'min': "
                   "90, 'max': 100, 'mean': 95}], 'stages': {'W': 0, 'N1': 0, 'N2': 0, 'N3': 30, 'R': 0, 'unscored': "
                   "0}, 'warnings': [], 'events': {'obstructive_apnea': 0, 'central_apnea': 0, 'mixed_apnea': 0, "
                   "'apnea': 1, 'hypopnea': 0, 'desaturation': 0, 'arousal': 0, 'other': 0}}");
        QCOMPARE(expected.size(), 8);
        for (const QString& key : expected.keys())
            QCOMPARE(run.json().value(key), expected[key]);
        QCOMPARE(run.json().value("edflib")["accepted"], QJsonValue(false));
        const QByteArray text = runProgram({"info", path}).output;
        QVERIFY2(text.contains("N3 0.5") && text.contains("discontinuous") && text.contains("SpO2"), text);
    }

    void aQuestionEndsWithTheFlagThatAnswersIt() {
        const QString path = folder.write("codes.txt", "0\n1\n1\n");
        const ProgramRun asked = runProgram({"info", path});
        QCOMPARE(asked.status, 1);
        QVERIFY(asked.errors.contains("codes.txt") && asked.errors.contains("--stage-codes") && asked.output.isEmpty());
        QCOMPARE(runProgram({"info", path, "--json", "--stage-codes", "0=W,1=R"}).json().value("stages")["R"].toInt(),
                 60);
        QCOMPARE(runProgram({"info", path, "--stage-codes", "0=asleep"}).status, 2);
    }

    void whatIsPastALimitIsRefusedWithinCaps() {
        const QByteArray tooManySignals = MadeEdf{}.bytes().replace(252, 4, "9999");
        const QList<std::tuple<QString, QByteArray, QString>> files{
            {"signals.edf", tooManySignals, "limit of 1024"},
            {"rate.edf", MadeEdf{.recordLength = "0.000001"}.bytes(), "100 kHz"},
            {"days.edf", MadeEdf{.recordLength = "99999999"}.bytes(), "14 days"},
            {"gap.edf",
             MadeEdf{.annotationLists = {annotationList("+0||;"), annotationList("+1e15||;")}, .reserved = "EDF+D"}
                 .bytes(),
             "14 days"},
            {"days.hea", "days 1 100 999999999999\ndays.dat 16\n", "14 days"},
            {"stamp.csv", "Time,SpO2\n0,97\n1,97\n2,97\n3,97\n4,97\n99999999999,97\n", "14 days"},
            {"stage.tsv", "onset\tduration\tlabel\n0\t1e12\tN2\n", "14 days"},
            {"beats.txt", "0.5\n1.5\n2.4\n3.3\n1e13\n", "14 days"},
            {"line.csv", "pleth\n" + QByteArray(1'100'000, '1'), "1 MB"},
            {"wide.csv", "SpO2" + QByteArray(",x").repeated(1100) + "\n97" + QByteArray(",1").repeated(1100),
             "1024 columns"},
            {"many.csv", "onset,label\n" + QByteArray("1,Apnea\n").repeated(1'000'001), "million"},
            {"deep.xml", "<CMPStudyConfig>" + QByteArray("<a>").repeated(100'000), "nested deeper than 64"},
            {"entity.xml",
             "<!DOCTYPE x [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]><CMPStudyConfig>&b;</CMPStudyConfig>",
             "entities"}};
        for (const auto& [name, bytes, words] : files) {
            const ProgramRun run = infoUnderCaps(folder.write(name, bytes));
            QVERIFY2(run.status == 1 && run.errors.contains(name) && run.errors.contains(words),
                     qPrintable(name + ": " + run.errors));
        }
        // A header that promises gigabytes gets only what is on disk.
        const QByteArray boastful = MadeEdf{.statedRecords = "99999999"}.bytes();
        QCOMPARE(infoUnderCaps(folder.write("boastful.edf", boastful)).status, 0);
    }
};

SOMNOPULSE_TEST(InfoTest)
#include "info_test.moc"
