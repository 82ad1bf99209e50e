#include "io/wfdb/wfdb_header.h"

#include "io/file_error.h"
#include "io/import/file_content.h"
#include "io/qt_text.h"
#include "io/read_limits.h"
#include "io/text/cells.h"
#include "io/text/decoding.h"
#include "io/text/row_reader.h"
#include "io/text/stamp.h"
#include "io/text/translate.h"

#include <QDir>
#include <QFileInfo>
#include <QRegularExpression>

#include <cmath>

namespace somnopulse::io {
namespace {

QRegularExpressionMatch matchRecordLine(std::string_view line) {
    static const QRegularExpression pattern(
        R"(^[\w-]+(?<segments>/\d+)? (?<signals>\d{1,9})(?: (?<rate>[\d.eE+-]+)(?:/\S+)?(?: (?<frames>\d{1,15}))"
        R"((?: (?<time>[\d:.]+)(?: (?<date>[\d/]+))?)?)?)?$)",
        QRegularExpression::UseUnicodePropertiesOption);
    return pattern.match(toQString(line).simplified());
}

QRegularExpressionMatch matchSignalLine(std::string_view line) {
    static const QRegularExpression pattern(
        R"(^(?<file>\S+) (?<format>\d{1,3})(?:x(?<frame>\d{1,5}))?(?::(?<skew>\d{1,9}))?(?:\+(?<offset>\d{1,12}))?)"
        R"((?: (?<gain>[\d.eE+-]+)(?:\((?<baseline>-?\d{1,10})\))?(?:/(?<unit>\S*))?)"
        R"((?: \d+(?: (?<zero>-?\d{1,10})(?: -?\d+(?: -?\d+(?: \d+)?)?)?)?)?(?: (?<label>.*))?)?$)");
    return pattern.match(toQString(line).simplified());
}

WfdbSignalHeader signalOfLine(const QRegularExpressionMatch& match, std::size_t index) {
    WfdbSignalHeader signal{.fileName = match.captured("file"),
                            .format = match.captured("format").toInt(),
                            .samplesPerFrame = std::max(1U, match.captured("frame").toUInt()),
                            .skewFrames = match.captured("skew").toUInt(),
                            .offsetBytes = static_cast<std::size_t>(match.captured("offset").toULongLong()),
                            .baseline =
                                match.captured(match.captured("baseline").isEmpty() ? "zero" : "baseline").toDouble(),
                            .label = match.captured("label").toStdString()};
    // A gain of zero marks an uncalibrated signal, for which the default holds.
    if (const double gain = match.captured("gain").toDouble(); std::abs(gain) > 1e-20 && std::isfinite(gain))
        signal.gain = gain;
    if (!match.captured("unit").isEmpty())
        signal.unit = match.captured("unit").toStdString();
    if (signal.label.empty())
        signal.label = "signal " + std::to_string(index + 1);
    return signal;
}

/// The time may be H:M:S, M:S or S; the date is day first.
std::optional<Clock> startOfRecord(const QRegularExpressionMatch& record) {
    if (record.captured("time").isEmpty())
        return std::nullopt;
    Clock start;
    for (const QString& part : record.captured("time").split(':'))
        start.secondOfDay = start.secondOfDay * 60 + part.toDouble();
    if (const auto stamp = parseStamp(record.captured("date").toStdString()); stamp && stamp->date)
        start.day = stamp->date->day(DateOrder::DayFirst);
    // "0:0:0 0/0/0" stands for unknown.
    return start.secondOfDay < secondsPerDay && (start.day || start.secondOfDay > 0) ? std::optional(start)
                                                                                     : std::nullopt;
}

/// "# 69 M 1085" in the MIT-BIH databases; "#<age>: 69 <sex>: M" in later ones.
void readComment(std::string_view line, WfdbHeader& header) {
    static const QRegularExpression pattern(R"(^#\s*(?:<?age>?:\s*)?(\d{1,3})\s+(?:<?sex>?:\s*)?([MF])\b)",
                                            QRegularExpression::CaseInsensitiveOption);
    if (const auto match = pattern.match(toQString(line)); match.hasMatch()) {
        header.subject.ageYears = match.captured(1).toInt();
        header.subject.sex = match.captured(2).toUpper().toStdString();
    }
    header.simulated = header.simulated || saysSimulated(line);
}

}

bool looksLikeWfdbHeader(std::string_view text) {
    std::vector<std::string_view> lines;
    RowReader reader({}, text, separators::none);
    for (TextRow row; lines.size() < 2 && reader.next(row);) {
        if (!row[0].starts_with('#'))
            lines.push_back(row.text);
    }
    return lines.size() == 2 && matchRecordLine(lines[0]).hasMatch() &&
           matchSignalLine(lines[1]).captured("file").contains(QRegularExpression(R"(\.[A-Za-z])"));
}

WfdbHeader readWfdbHeader(const QString& path) {
    const QByteArray text = readText(path);
    WfdbHeader header;
    std::optional<std::size_t> count;
    RowReader reader(path, {text.constData(), static_cast<std::size_t>(text.size())}, separators::none);
    for (TextRow row; reader.next(row);) {
        const auto refusal = [&](const QString& cause) {
            return FileError(path, tr("line %1: %2").arg(row.line).arg(cause));
        };
        if (row[0].starts_with('#')) {
            readComment(row[0], header);
        } else if (!count) {
            const auto record = matchRecordLine(row.text);
            if (!record.hasMatch())
                throw refusal(tr("expected a record's name, number of signals, rate and length."));
            if (!record.captured("segments").isEmpty())
                throw refusal(tr("records of several segments are not read. Open a segment's own header."));
            count = record.captured("signals").toUInt();
            header.frameHz = record.captured("rate").isEmpty() ? header.frameHz : record.captured("rate").toDouble();
            if (*count > limits::signalCount || !(header.frameHz >= 1e-4 && header.frameHz <= limits::rateHz))
                throw refusal(tr("the rate or the number of signals is beyond the limits of 100 kHz and 1024."));
            header.frames = record.captured("frames").toULongLong();
            checkTime(path, static_cast<double>(header.frames) / header.frameHz, tr("the record's length"));
            header.start = startOfRecord(record);
        } else if (header.signals.size() < *count) {
            const auto signal = matchSignalLine(row.text);
            if (!signal.hasMatch())
                throw refusal(tr("expected a signal's file name, format and gain."));
            header.signals.push_back(signalOfLine(signal, header.signals.size()));
        }
    }
    if (count != header.signals.size())
        throw FileError(path, tr("describes fewer signals than its first line promises. Copy it again."));
    return header;
}

QString wfdbHeaderBeside(const QString& path) {
    const QFileInfo file(path);
    for (const char* ending : {".hea", ".HEA"}) {
        if (const QFileInfo header(file.dir().filePath(file.completeBaseName() + ending)); header.isFile())
            return header.filePath();
    }
    return {};
}

}
