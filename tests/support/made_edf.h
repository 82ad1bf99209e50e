#pragma once

#include <QByteArray>
#include <QList>

#include <vector>

namespace somnopulse::testing {

struct MadeSignal {
    QByteArray label;
    int samplesPerRecord = 10;
    QByteArray unit;
    QByteArray physicalMin = "-32768";
    QByteArray physicalMax = "32767";
    QByteArray digitalMin = "-32768";
    QByteArray digitalMax = "32767";
};

/// An EDF or BDF put together by hand from the specification, so that any field can be wrong. Sample i of each signal
/// has the digital value `firstValue + i`.
struct MadeEdf {
    std::vector<MadeSignal> signals{{"ECG", 100, "uV"}};
    int records = 3;
    QList<QByteArray> annotationLists; ///< One for each record; without them there is no annotation signal.
    QByteArray patient = "X X X X";
    QByteArray recording = "Startdate X X X X";
    QByteArray date = "04.03.26";
    QByteArray time = "23.00.00";
    QByteArray reserved;
    QByteArray statedRecords;
    QByteArray recordLength = "1";
    int sampleBytes = 2;
    int firstValue = 0;

    QByteArray bytes() const {
        constexpr int annotationSamples = 60;
        std::vector<MadeSignal> all = signals;
        if (!annotationLists.isEmpty())
            all.push_back({sampleBytes == 2 ? "EDF Annotations" : "BDF Annotations", annotationSamples});
        QByteArray file = sampleBytes == 2 ? "0       "
                                           : "\xFF"
                                             "BIOSEMI";
        const auto field = [&](const QByteArray& text, int width) { file += text.leftJustified(width, ' ', true); };
        const auto count = static_cast<int>(all.size());
        field(patient, 80);
        field(recording, 80);
        field(date, 8);
        field(time, 8);
        field(QByteArray::number(256 * (count + 1)), 8);
        field(reserved, 44);
        field(statedRecords.isEmpty() ? QByteArray::number(records) : statedRecords, 8);
        field(recordLength, 8);
        field(QByteArray::number(count), 4);
        const auto each = [&](QByteArray MadeSignal::*member, int width) {
            for (const MadeSignal& signal : all)
                field(signal.*member, width);
        };
        each(&MadeSignal::label, 16);
        field("", 80 * count);
        for (const auto member : {&MadeSignal::unit, &MadeSignal::physicalMin, &MadeSignal::physicalMax,
                                  &MadeSignal::digitalMin, &MadeSignal::digitalMax})
            each(member, 8);
        field("", 80 * count);
        for (const MadeSignal& signal : all)
            field(QByteArray::number(signal.samplesPerRecord), 8);
        field("", 32 * count);

        for (int record = 0; record < records; ++record) {
            for (const MadeSignal& signal : signals) {
                for (int i = 0; i < signal.samplesPerRecord * sampleBytes; ++i)
                    file += static_cast<char>((firstValue + record * signal.samplesPerRecord + i / sampleBytes) >>
                                              (8 * (i % sampleBytes)));
            }
            if (!annotationLists.isEmpty())
                file += annotationLists.value(record).leftJustified(annotationSamples * sampleBytes, '\0', true);
        }
        return file;
    }
};

/// An annotation list from "+0||;+1.5~10|Apnea|;", where | ends a text, ~ leads a duration and ; ends a list.
inline QByteArray annotationList(QByteArray text) {
    return text.replace('|', '\x14').replace('~', '\x15').replace(';', '\0');
}

}
