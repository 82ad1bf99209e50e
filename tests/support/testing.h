#pragma once

#include <QString>
#include <QTest>

#include <cmath>
#include <functional>
#include <memory>

namespace somnopulse::testing {

/// Makes a test class known to its folder's program, under the name of the file that holds it.
bool registerTest(const char* file, std::function<std::unique_ptr<QObject>()> make);

/// A path in the source tree.
QString sourcePath(const QString& relative);

/// A path among the public recordings: in $SOMNOPULSE_DATA, or else in ../shared/data.
QString dataPath(const QString& relative);

/// Whether the public recordings are there. A program that was told no ends with CTest's code for "skipped".
bool haveData();

/// The built `somnopulse`.
QString programPath();

}

/// Ends a test file; `#include "<file>.moc"` follows it.
#define SOMNOPULSE_TEST(Class)                                                                                         \
    const bool registered##Class =                                                                                     \
        somnopulse::testing::registerTest(__FILE__, [] { return std::unique_ptr<QObject>(new (Class)); });

/// Opens a test that reads the public recordings: without them it skips, or with CI=true fails.
#define REQUIRE_DATA()                                                                                                 \
    do {                                                                                                               \
        if (!somnopulse::testing::haveData()) {                                                                        \
            QVERIFY2(qgetenv("CI") != "true", "The public recordings are missing, and CI=true requires them.");        \
            QSKIP("The public recordings (../shared/data) are missing.");                                              \
        }                                                                                                              \
    } while (false)

#define COMPARE_NEAR(actual, expected, tolerance)                                                                      \
    do {                                                                                                               \
        const double nearActual = (actual);                                                                            \
        const double nearExpected = (expected);                                                                        \
        QVERIFY2(std::abs(nearActual - nearExpected) <= (tolerance),                                                   \
                 qPrintable(QString::asprintf("%s is %.10g, expected %.10g", #actual, nearActual, nearExpected)));     \
    } while (false)
