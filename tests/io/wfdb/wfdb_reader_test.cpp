#include "tests/support/input_files.h"

using namespace somnopulse;
using namespace somnopulse::testing;

class WfdbReaderTest : public QObject {
    Q_OBJECT

    InputFolder folder;

    static QByteArray word(int code, int low) {
        return QByteArray(1, static_cast<char>(low)) + static_cast<char>(code << 2 | low >> 8);
    }
    static QByteArray skip(int samples) {
        return word(59, 0) + static_cast<char>(samples >> 16) + static_cast<char>(samples >> 24) +
               static_cast<char>(samples) + static_cast<char>(samples >> 8);
    }
    static QByteArray note(int samples, const QByteArray& text) {
        return skip(samples) + word(22, 0) + word(63, static_cast<int>(text.size())) + text +
               QByteArray(text.size() % 2, '\0');
    }

private Q_SLOTS:
    // Expected: the samples 1, -2 and "invalid", then 3, packed by hand as signal(5) says.
    void everyFormatIsUnpacked() {
        for (const auto& [format, hex] : {std::pair("212", "01f0fe000803"),
                                          {"16", "0100feff00800300"},
                                          {"61", "0001fffe80000003"},
                                          {"160", "0180fe7f00000380"},
                                          {"80", "817e0083"},
                                          {"24", "010000feffff000080030000"},
                                          {"32", "01000000feffffff0000008003000000"}}) {
            folder.write("r.dat", QByteArray::fromHex(hex));
            const QByteArray line = QByteArray("r.dat ") + format;
            const Recording recording = folder.read("r.hea", "r 2 100 2 23:10:05 04/03/2026\n" + line +
                                                                 " 2(1)/uV 12 0 0 0 0 ECG II\n" + line + "\n# 7 F\n");
            QCOMPARE(samplesOf(recording.signals.at(0)).front(), 0);
            QVERIFY(std::isnan(samplesOf(recording.signals[0]).back()));
            QCOMPARE(samplesOf(recording.signals.at(1)), (std::vector{-0.01F, 0.015F}));
            QCOMPARE(recording.signals[0].role, Role::Ecg);
            QCOMPARE(startOf(recording.start), "2026-03-04T23:10:05");
            QCOMPARE(recording.subject.ageYears, 7);
        }
    }

    void framesSkewAndOffsetAreFollowed() {
        folder.write("f.dat", QByteArray::fromHex("ffff"
                                                  "81828a"
                                                  "83848b"
                                                  "85868c"));
        const Recording recording = folder.read("f.hea", "f 2 50 9999999\nf.dat 80x2+2 1\nf.dat 80:1+2 1\n");
        QCOMPARE(recording.signals.at(0).rateHz, 100);
        QCOMPARE(samplesOf(recording.signals[0]), (std::vector<float>{1, 2, 3, 4, 5, 6}));
        QCOMPARE(samplesOf(recording.signals.at(1)), (std::vector<float>{11, 12}));
        QVERIFY(warnsOf(recording.warnings, "holds 3 of"));
        VERIFY_REFUSED(folder.read("f.hea", "f 1 50\nf.dat 310\n"), "format 310");
        VERIFY_REFUSED(folder.read("f.hea", "f/2 1 50\nf1 10\n"), "several segments");
    }

    void onlyBeatCodesAreBeats() {
        const QByteArray marks = word(28, 5) + word(63, 3) + QByteArray("(N\0\0", 4) + word(1, 95) + word(60, 1) +
                                 word(16, 10) + word(5, 70) + skip(70000) + word(1, 20) + word(0, 0);
        const QString path = folder.write("alone.qrs", marks);
        VERIFY_REFUSED(io::readRecording(path), "--rate");
        const std::vector<Beat> beats =
            io::readRecording(path, optionsWith({{io::Setting::Rate, "100"}})).beats.value_or(Beats{}).beats;
        QCOMPARE(beats.size(), 3U);
        QCOMPARE(beats[1].timeS, 1.8);
        QCOMPARE(beats[1].fault, Fault::Ectopic);
        QCOMPARE(beats[2].timeS, 702);
    }

    void notesScoreSleep() {
        const QByteArray marks = note(0, "## time resolution: 10") + note(0, "W") + note(300, "2 OA") +
                                 note(300, "SLEEP-REM 30 R C4-A1") + note(100, "Hypopnea duration: 12") + word(0, 0);
        const Recording recording = folder.read("notes.st", marks);
        QCOMPARE(stagesOf(recording), "30 0 30 0 30 0");
        QCOMPARE(eventsOf(recording.scoring), "0 0 0 0 1 0 0 1");
    }

    // Expected: the first values and checksums in the record's own header, and the database's count of beats.
    void mitdbRecordMatchesItsChecksums() {
        REQUIRE_DATA();
        const Study study = io::openStudy({dataPath("mitdb/100.dat")});
        QCOMPARE(study.channelFor(Role::Ecg)->signal.label, "MLII");
        for (const auto& [index, checksum] : {std::pair(0, -22131), {1, 20052}}) {
            long long sum = 0;
            for (const float value : samplesOf(study.channels.at(index).signal))
                sum += std::llround(value * 200 + 1024);
            QCOMPARE(static_cast<std::int16_t>(sum), checksum);
        }
        QCOMPARE(study.givenBeats.value_or(Beats{}).beats.size(), 2273U);
    }

    // Expected: subjects.csv, and wfdb-python's count of beats.
    void apneaEcgOpensWithoutItsSignalFile() {
        REQUIRE_DATA();
        const Study beatsAlone = io::openStudy({dataPath("apnea-ecg/a01.qrs")});
        QCOMPARE(beatsAlone.givenBeats.value_or(Beats{}).beats.size(), 29938U);
        QVERIFY(beatsAlone.scoring.minuteLabels.empty());
        const Study record = io::openStudy({dataPath("apnea-ecg/a01.hea")});
        QCOMPARE(record.givenBeats, beatsAlone.givenBeats);
        QCOMPARE(std::ranges::count(record.scoring.minuteLabels, true, &MinuteLabel::apnea), 470);
        QVERIFY(!record.scoring.breathingScored);
        QVERIFY(warnsOf(record.warnings, "signal file is missing"));
        VERIFY_REFUSED(io::openStudy({dataPath("apnea-ecg/a01.qrs"), dataPath("apnea-ecg/c01.qrs")}), "not one night");
    }
};

SOMNOPULSE_TEST(WfdbReaderTest)
#include "wfdb_reader_test.moc"
