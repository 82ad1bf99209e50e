#pragma once

#include <QByteArray>
#include <QJsonObject>
#include <QString>
#include <QStringList>

namespace somnopulse::testing {

struct ProgramRun {
    int status = -1; ///< -1 when it crashed or did not end.
    QByteArray output;
    QString errors;

    /// Standard output as a JSON object; empty when it is none.
    QJsonObject json() const;
};

/// Runs `program` to its end. `environment` holds "NAME=value" entries that add to the test's own.
ProgramRun runTool(const QString& program, const QStringList& arguments, const QStringList& environment = {});

/// Runs the built `somnopulse`. Only tests under tests/app can rely on its being built.
ProgramRun runProgram(const QStringList& arguments, const QStringList& environment = {});

/// Environment entries for a locale with a decimal comma, which is compiled on first use. Fatal if the C library
/// does not then follow it.
QStringList germanLocale();

/// The text of a PDF, by Poppler's pdftotext, laid out as on the page. Pages end with a form feed.
QString pdfText(const QString& path);

/// A file's bytes; empty when it cannot be read.
QByteArray fileContent(const QString& path);

/// The lines of CSV that holds no quoted cell, each split into its cells.
QList<QStringList> csvRows(const QByteArray& csv);

}
