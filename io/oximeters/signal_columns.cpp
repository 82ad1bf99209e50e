#include "io/oximeters/signal_columns.h"

#include "io/import/channel_roles.h"
#include "io/oximeters/signal_table.h"
#include "io/read_limits.h"
#include "io/text/table_layout.h"
#include "io/text/translate.h"

#include <QFileInfo>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace somnopulse::io {
namespace {

constexpr std::size_t rowsForKinds = 300;
constexpr float noValue = std::numeric_limits<float>::quiet_NaN();

bool isUnixTime(std::optional<double> number) {
    return number > 9e8 && number < 4e9;
}

/// LambdaNative writes "value," rows, with a Unix time on the last of each batch.
bool isLambdaWave(const TextTable& table, const std::vector<TextRow>& rows) {
    const auto stamped =
        std::ranges::count_if(rows, [&](const TextRow& row) { return isUnixTime(table.number(row[1])); });
    return table.header().size() <= 1 && stamped > 0 && stamped * 2 < std::ssize(rows);
}

/// Whether numbers outnumber words. A column that is still empty may fill later.
bool mayHoldNumbers(const TextTable& table, const std::vector<TextRow>& rows, std::size_t column,
                    std::string_view unit) {
    std::ptrdiff_t lead = 0;
    for (const TextRow& row : rows)
        lead += table.number(row[column], unit) ? 1 : isMissing(row[column]) ? 0 : -1;
    return lead >= 0;
}

bool hasNumber(const TextTable& table, const std::vector<TextRow>& rows, std::size_t column) {
    return std::ranges::any_of(rows, [&](const TextRow& row) { return table.number(row[column]).has_value(); });
}

std::string formatOfTable(const TextTable& table) {
    const auto has = [&](std::string_view name) { return table.column({name}).has_value(); };
    const auto unitOf = [&](std::string_view name) { return table.headings()[table.column({name}).value_or(0)].unit; };
    if (has("oxygenlevel") && has("pulserate"))
        return "O2Ring CSV";
    if (has("spo2reminder"))
        return "O2 Insight Pro CSV";
    if (has("date") && has("time") && has("spo2") && has("pr") && unitOf("spo2") == "%")
        return "EMAY CSV";
    if (has("date") && has("time") && has("spo2") && has("pulse"))
        return "oximeter trend CSV";
    if (has("wave"))
        return "Contec wave CSV";
    const bool hasEcg =
        std::ranges::any_of(table.header(), [](const std::string& name) { return guessRole(name) == Role::Ecg; });
    return has("pleth") && !hasEcg ? "Phone Oximeter CSV" : "signal table";
}

void readPreamble(const TextTable& table, SignalLayout& layout) {
    if (const auto rate = fieldAmong(table.preamble(), {"samplerate", "samplingrate", "samplingfrequency", "fs"})) {
        const auto rateHz = table.number(*rate, "Hz");
        if (rateHz > 1 / 3600.0 && rateHz <= limits::rateHz)
            layout.rateHz = rateHz;
    }
    for (const std::string_view line : table.preamble()) {
        // LambdaNative's trends open with the Unix time and the case's name.
        const TextRow row = splitLine(line, line.find(';') != std::string_view::npos    ? ';'
                                            : line.find('\t') != std::string_view::npos ? '\t'
                                                                                        : ',');
        if (const auto number = parseNumber(row[0]); isUnixTime(number) && !layout.start) {
            layout.start = clockOfUnixTime(number.value_or(0));
            layout.format = "LambdaNative trend";
        }
    }
}

/// Counts what had to be passed over, and keeps the first of it to show.
struct Oddities {
    std::size_t count = 0;
    std::size_t line = 0;
    std::string first;

    void note(const TextRow& row, std::string_view text) {
        if (count++ == 0) {
            line = row.line;
            first = text;
        }
    }
};

class RowCollector {
public:
    RowCollector(const TextTable& table, SignalLayout& layout) : table_(table), layout_(layout) {
        if (layout.time)
            times_.emplace(table, *layout.time, layout.date);
    }

    void add(const TextRow& row) {
        const bool timed = times_ && times_->add(row);
        if (!timed && !isData(row))
            return;
        arriveAt(row.line, row.emptyRowsBefore);
        if (timed)
            rows_.timed.rows.push_back(rows_.timed.rowCount);
        if (layout_.notes && !isMissing(row[*layout_.notes]) && rows_.notes.size() <= limits::eventCount)
            rows_.notes.emplace_back(rows_.timed.rowCount, row[*layout_.notes]);
        addValues(row);
    }

    void addPlain(std::size_t line, const std::vector<double>& cells) {
        const std::size_t width = table_.header().size();
        const std::size_t count = cells.size() / width;
        arriveAt(line, 0);
        lastLine_ += count - 1;
        for (std::size_t row = 0; times_ && row < count; ++row) {
            if (const double time = cells[row * width + layout_.time.value_or(0)];
                !std::isnan(time) && times_->addNumber(time))
                rows_.timed.rows.push_back(rows_.timed.rowCount + row);
        }
        countRows(count);
        for (SignalColumn& column : layout_.columns) {
            column.values.resize(rows_.timed.rowCount);
            float* values = column.values.data() + column.values.size() - count;
            std::size_t filled = 0;
            for (std::size_t row = 0; row < count; ++row) {
                values[row] = static_cast<float>(cells[row * width + column.index]);
                filled += std::isnan(values[row]) ? 0 : 1;
            }
            column.filled += filled;
        }
    }

    SignalRows finish(const ReadRequest& request, FileContent& content) && {
        const auto report = [&](const Oddities& oddities, const QString& text) {
            if (oddities.count > 0)
                content.warn(text.arg(QString::number(oddities.count), inQuotes(oddities.first),
                                      QString::number(oddities.line)));
        };
        report(wordCells_, tr("%1 cells hold no number, and count as no data; the first is %2 in line %3."));
        report(wordRows_, tr("%1 rows among the data cannot be read; the first is %2 in line %3."));
        if (blankLines_ > 5 && blankLines_ * 2 < rows_.timed.rowCount)
            content.warn(tr("%1 blank lines are passed over. If they stand for lost samples, later times are early.")
                             .arg(blankLines_));
        if (times_) {
            rows_.timeUnitIsStated = times_->unitIsStated();
            Times times = std::move(*times_).resolve(request, content, layout_.usualOrder);
            rows_.timed.timesS = std::move(times.seconds);
            rows_.origin = times.origin;
        }
        return std::move(rows_);
    }

private:
    /// Words above and below the data are titles and footers; among the data they are reported.
    bool isData(const TextRow& row) {
        const auto holdsData = [&](const SignalColumn& column) {
            const std::string_view cell = row[column.index];
            const bool plainNumber = !cell.empty() && cell.front() >= '0' && cell.front() <= '9' && cell.size() < 10 &&
                                     cell.find_first_of(" /:") == std::string_view::npos;
            return plainNumber || table_.number(cell, column.unit) || (!cell.empty() && isMissing(cell));
        };
        const bool hasData = std::ranges::any_of(layout_.columns, holdsData);
        if (hasData && (!layout_.time || row[*layout_.time].empty()))
            return true;
        if (hasData) {
            wordRows_.note(row, row.text);
        } else if (lastLine_ != 0) {
            if (wordRows_.line == 0) {
                wordRows_.line = row.line;
                wordRows_.first = row.text;
            }
            ++wordRowsWaiting_;
        }
        return false;
    }

    /// Without times the row number is the time, so a row with nothing in it must keep its place.
    void arriveAt(std::size_t line, std::size_t emptyRowsBefore) {
        if (!times_) {
            for (std::size_t i = 0; i < emptyRowsBefore + wordRowsWaiting_; ++i)
                addValues({});
            blankLines_ += lastLine_ == 0 ? 0 : line - lastLine_ - 1 - emptyRowsBefore - wordRowsWaiting_;
        }
        wordRows_.count += std::exchange(wordRowsWaiting_, 0);
        lastLine_ = line;
    }

    void countRows(std::size_t count) {
        rows_.timed.rowCount += count;
        if (rows_.timed.rowCount * layout_.columns.size() > limits::tableCells)
            throw FileError(table_.path(),
                            tr("holds more than 250 million values, the limit for a table. Save it as EDF."));
    }

    void addValues(const TextRow& row) {
        countRows(1);
        for (SignalColumn& column : layout_.columns) {
            const std::string_view cell = row[column.index];
            const auto number = cell.empty() ? std::nullopt : table_.number(cell, column.unit);
            column.values.push_back(number && std::abs(*number) < 1e30 ? static_cast<float>(*number) : noValue);
            column.filled += cell.empty() ? 0 : 1;
            if (!number && !cell.empty() && !isMissing(cell))
                wordCells_.note(row, cell);
        }
    }

    const TextTable& table_;
    SignalLayout& layout_;
    std::optional<TimeColumn> times_;
    SignalRows rows_;
    Oddities wordCells_;
    Oddities wordRows_;
    std::size_t wordRowsWaiting_ = 0;
    std::size_t blankLines_ = 0;
    std::size_t lastLine_ = 0;
};

std::string labelOfUnnamed(std::size_t column) {
    return "column " + std::to_string(column + 1);
}

}

bool isSignalHeading(std::string_view heading, const FileOptions& options) {
    return guessRole(heading) != Role::Other ||
           std::ranges::any_of(options.roles, [&](const auto& choice) { return namesChannel(choice.first, heading); });
}

bool holdsSignals(const TextTable& table, const FileOptions& options) {
    const std::vector<TextRow> rows = table.rows(rowsForKinds);
    for (std::size_t i = 0; i < table.header().size(); ++i) {
        if (isSignalHeading(table.header()[i], options) && mayHoldNumbers(table, rows, i, table.headings()[i].unit))
            return true;
    }
    for (std::size_t i = 0; !rows.empty() && i < std::min(rows.front().width(), limits::signalCount); ++i) {
        if (isSignalHeading(labelOfUnnamed(i), options))
            return true;
    }
    return isLambdaWave(table, rows);
}

SignalLayout signalLayoutOf(const TextTable& table, const ReadRequest& request) {
    const std::vector<TextRow> rows = table.rows(rowsForKinds);
    if (isLambdaWave(table, rows)) {
        const std::string name = QFileInfo(request.path).baseName().section('_', 0, 0).toStdString();
        return {.format = "LambdaNative wave", .columns = {{0, name}}, .time = 1};
    }
    SignalLayout layout{.format = formatOfTable(table),
                        .time = columnWhere(table, isTimeHeading),
                        .date = columnWhere(table, isDateHeading),
                        .notes = table.column({"event", "events", "annotation", "note", "comment"})};
    if (layout.format == "O2Ring CSV")
        layout.usualOrder = DateOrder::DayFirst;
    readPreamble(table, layout);

    const std::size_t width = std::min(
        table.header().empty() && !rows.empty() ? rows.front().width() : table.header().size(), limits::signalCount);
    for (std::size_t i = 0; i < width && !layout.time && !rows.empty(); ++i) {
        // Clock times need no heading that we know.
        const auto stamp = parseStamp(rows[rows.size() / 2][i]);
        if (stamp && stamp->secondOfDay)
            layout.time = i;
    }
    if (layout.time == layout.date)
        layout.date.reset();
    if (layout.notes && hasNumber(table, rows, *layout.notes))
        layout.notes.reset();
    for (std::size_t i = 0; i < width; ++i) {
        const bool byNumber = table.header().empty() || isSignalHeading(labelOfUnnamed(i), request.options);
        const std::string label = byNumber ? labelOfUnnamed(i) : table.header()[i];
        const std::string unit = table.header().empty() ? "" : table.headings()[i].unit;
        const bool isWanted = isSignalHeading(label, request.options) || (!label.empty() && hasNumber(table, rows, i));
        if (i != layout.time && i != layout.date && isWanted && mayHoldNumbers(table, rows, i, unit))
            layout.columns.push_back({i, label, unit});
    }
    return layout;
}

SignalRows readSignalRows(const TextTable& table, SignalLayout& layout, const ReadRequest& request,
                          FileContent& content) {
    RowCollector collector(table, layout);
    const auto add = [&](const TextRow& row) { collector.add(row); };
    const std::vector<TextRow> first = table.rows(rowsForKinds);
    const auto hasClock = [&](const TextRow& row) { return layout.time && parseStamp(row[*layout.time]); };
    if (layout.date || layout.notes || layout.time >= table.header().size() || std::ranges::any_of(first, hasClock))
        table.forEachRow(add);
    else
        table.forEachRow(add,
                         [&](std::size_t line, const std::vector<double>& cells) { collector.addPlain(line, cells); });
    return std::move(collector).finish(request, content);
}

}
