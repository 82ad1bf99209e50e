#include "tests/support/testing.h"

#include <QApplication>
#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QTemporaryDir>

#include <map>

namespace somnopulse::testing {
namespace {

using TestMakers = std::map<QString, std::function<std::unique_ptr<QObject>()>>;

TestMakers& testMakers() {
    static TestMakers makers;
    return makers;
}

bool dataWasMissing = false;

}

bool registerTest(const char* file, std::function<std::unique_ptr<QObject>()> make) {
    return testMakers().emplace(QFileInfo(QString::fromUtf8(file)).baseName(), std::move(make)).second;
}

QString sourcePath(const QString& relative) {
    // Read from a file, so that no object file depends on where the checkout lies.
    QFile record(QCoreApplication::applicationDirPath() + "/source_dir.txt");
    if (!record.open(QIODevice::ReadOnly))
        qFatal("source_dir.txt is missing from the build folder");
    return QDir::cleanPath(QString::fromUtf8(record.readAll()) + '/' + relative);
}

QString dataPath(const QString& relative) {
    return QDir::cleanPath(qEnvironmentVariable("SOMNOPULSE_DATA", sourcePath("../shared/data")) + '/' + relative);
}

bool haveData() {
    dataWasMissing = !QFileInfo(dataPath("")).isDir();
    return !dataWasMissing;
}

QString programPath() {
    return QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../somnopulse");
}

}

/// Usage: PROGRAM [FILE_STEM [Qt Test arguments]]. Without arguments, every test of the folder runs.
int main(int argc, char** argv) {
    using namespace somnopulse::testing;
    // Settings, caches and recovery files go to a scratch folder, for child processes too.
    const QTemporaryDir home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"})
        qputenv(variable, home.path().toUtf8());
    qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    QCoreApplication::setOrganizationName("SomnoPulse");
    QCoreApplication::setApplicationName("SomnoPulse");

    QStringList arguments = QCoreApplication::arguments();
    const QString wanted = arguments.size() > 1 ? arguments.takeAt(1) : QString();
    int ran = 0;
    int failures = 0;
    for (const auto& [name, make] : testMakers()) {
        if (wanted.isEmpty() || wanted == name) {
            failures += QTest::qExec(make().get(), arguments);
            ++ran;
        }
    }
    if (ran == 0)
        qWarning("No test file is named %s", qPrintable(wanted));
    constexpr int skipped = 77;
    return failures > 0 || ran == 0 ? 1 : dataWasMissing ? skipped : 0;
}
