#include "tests/support/program.h"

#include "tests/support/testing.h"

#include <QFile>
#include <QJsonDocument>
#include <QProcess>
#include <QTemporaryDir>

namespace somnopulse::testing {

QJsonObject ProgramRun::json() const {
    return QJsonDocument::fromJson(output).object();
}

ProgramRun runTool(const QString& program, const QStringList& arguments, const QStringList& environment) {
    QProcessEnvironment variables = QProcessEnvironment::systemEnvironment();
    for (const QString& entry : environment)
        variables.insert(entry.section('=', 0, 0), entry.section('=', 1));
    QProcess process;
    process.setProcessEnvironment(variables);
    process.start(program, arguments);
    constexpr int patienceMs = 600'000;
    if (!process.waitForFinished(patienceMs))
        return {.errors = program + ": " + process.errorString()};
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1, process.readAllStandardOutput(),
            QString::fromUtf8(process.readAllStandardError())};
}

ProgramRun runProgram(const QStringList& arguments, const QStringList& environment) {
    return runTool(programPath(), arguments, environment);
}

QStringList germanLocale() {
    static const QTemporaryDir folder;
    static const QStringList entries = [] {
        runTool("localedef", {"-i", "de_DE", "-f", "UTF-8", folder.filePath("de_DE.UTF-8")});
        QStringList made{"LOCPATH=" + folder.path(), "LC_ALL=de_DE.UTF-8", "LANG=de_DE.UTF-8"};
        if (runTool("locale", {"decimal_point"}, made).output != ",\n")
            qFatal("The German locale cannot be made. Install the package \"locales\".");
        return made;
    }();
    return entries;
}

QString pdfText(const QString& path) {
    return QString::fromUtf8(runTool("pdftotext", {"-layout", "-enc", "UTF-8", path, "-"}).output);
}

QByteArray fileContent(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

QList<QStringList> csvRows(const QByteArray& csv) {
    QList<QStringList> rows;
    for (const QString& line : QString::fromUtf8(csv).split('\n', Qt::SkipEmptyParts))
        rows << line.split(',');
    return rows;
}

}
