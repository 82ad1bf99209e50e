#include "analysis/statistics/correlation.h"
#include "analysis/statistics/method_agreement.h"
#include "analysis/statistics/normality.h"
#include "analysis/statistics/roc.h"
#include "tests/support/program.h"
#include "tests/support/testing.h"

#include <QJsonArray>
#include <QJsonDocument>

using namespace somnopulse;
using namespace somnopulse::statistics;

namespace {

std::vector<double> numbersOf(const QJsonValue& array) {
    std::vector<double> numbers;
    for (const auto& number : array.toArray())
        numbers.push_back(number.toDouble());
    return numbers;
}

/// Empty when each value is within `relative` of the one in the reference.
QString mismatch(const std::vector<Measure>& actual, const QJsonValue& reference, double relative = 1e-8) {
    const std::vector<double> expected = numbersOf(reference);
    for (std::size_t i = 0; i < actual.size(); ++i)
        if (!(std::abs(actual[i].valueOr(NAN) - expected.at(i)) <= relative * std::abs(expected[i]) + 1e-14))
            return QString::asprintf("value %zu is %.12g, expected %.12g", i, actual[i].valueOr(NAN), expected[i]);
    return {};
}

std::vector<Measure> figuresOf(const Comparison& comparison) {
    return {comparison.test.statistic, comparison.test.p, comparison.difference.low, comparison.difference.high};
}

std::vector<Measure> figuresOf(const TestResult& test) {
    return {test.statistic, test.p};
}

void addCases(const char* section) {
    QTest::addColumn<QJsonObject>("row");
    const QByteArray json = testing::fileContent(testing::sourcePath("tests/analysis/statistics/reference.json"));
    const QJsonArray cases = QJsonDocument::fromJson(json)[section].toArray();
    QVERIFY(!cases.isEmpty());
    for (int i = 0; i < cases.size(); ++i)
        QTest::addRow("%d", i) << cases[i].toObject();
}

}

// Expected: reference.json, which reference.py writes from SciPy, statsmodels, scikit-learn, Pingouin and R.
class ReferenceTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void twoSamples_data() { addCases("two_samples"); }
    void twoSamples() {
        QFETCH(const QJsonObject, row);
        const std::vector<double> x = numbersOf(row["x"]);
        const std::vector<double> y = numbersOf(row["y"]);
        QCOMPARE(mismatch(figuresOf(studentT(x, y)), row["student"]), "");
        QCOMPARE(mismatch(figuresOf(welchT(x, y)), row["welch"]), "");
        QCOMPARE(mismatch(figuresOf(mannWhitney(x, y)), row["rank_sum"]), "");
        COMPARE_NEAR(areaUnderRoc(x, y), row["auc"].toDouble(), 1e-12);
        const Estimate shift = hodgesLehmann(x, y);
        COMPARE_NEAR(shift.value.value(), row["shift"].toDouble(), 1e-12);
        if (row["shift_interval"].isNull())
            QVERIFY(!shift.low.present());
        else if (row.contains("shift_interval"))
            QCOMPARE(mismatch({shift.low, shift.high}, row["shift_interval"]), "");
    }

    void welchAfterEachTransform_data() { addCases("transformed"); }
    void welchAfterEachTransform() {
        QFETCH(const QJsonObject, row);
        const TransformedComparison result = welchAfterTransform(numbersOf(row["x"]), numbersOf(row["y"]));
        QCOMPARE(std::string(keyOf(result.transform)), row["transform"].toString().toStdString());
        COMPARE_NEAR(result.test.p.value() / row["p"].toDouble(), 1, 1e-5);
        if (result.transform == Transform::BoxCox)
            COMPARE_NEAR(result.power, row["power"].toDouble(), 1e-5);
    }

    void pairs_data() { addCases("pairs"); }
    void pairs() {
        QFETCH(const QJsonObject, row);
        const std::vector<double> x = numbersOf(row["x"]);
        const std::vector<double> y = numbersOf(row["y"]);
        QCOMPARE(mismatch(figuresOf(pairedT(x, y)), row["paired_t"]), "");
        QCOMPARE(mismatch(figuresOf(signedRank(x, y)), row["signed_rank"]), "");
        const Correlation linear = pearson(x, y);
        QCOMPARE(mismatch({linear.r.value, linear.p, linear.r.low, linear.r.high}, row["pearson"]), "");
        QCOMPARE(mismatch({spearman(x, y).r.value, spearman(x, y).p}, row["spearman"]), "");

        const MethodAgreement agreement = compareMethods(x, y);
        const Trend& trend = agreement.trend;
        QCOMPARE(mismatch({trend.slope.value, trend.p, trend.slope.low, trend.slope.high}, row["trend"]), "");
        QCOMPARE(
            mismatch({agreement.intraclass.value, agreement.intraclass.low, agreement.intraclass.high}, row["icc"]),
            "");
        COMPARE_NEAR(agreement.differences.bias.low.value(), -row["paired_t"][3].toDouble(), 1e-9);
    }

    void normality_data() { addCases("normality"); }
    void normality() {
        QFETCH(const QJsonObject, row);
        const std::vector<double> x = numbersOf(row["x"]);
        // SciPy takes Royston's normal quantiles from an approximation that is good to seven digits.
        QCOMPARE(mismatch(figuresOf(shapiroWilk(x)), row["shapiro"], 1e-5), "");
        const std::vector<double> scores = normalScores(x.size());
        QCOMPARE(mismatch({scores[0], scores[1], scores[2]}, row["scores"]), "");
        if (row.contains("lilliefors"))
            QCOMPARE(mismatch(figuresOf(lilliefors(x)), row["lilliefors"]), "");
        else
            QVERIFY(!lilliefors(x).p.present());
    }

    void anovaWithScheffe_data() { addCases("anova"); }
    void anovaWithScheffe() {
        QFETCH(const QJsonObject, row);
        std::vector<std::vector<double>> groups;
        for (const auto& group : row["groups"].toArray())
            groups.push_back(numbersOf(group));
        const Anova anova = oneWayAnova(groups);
        QCOMPARE(mismatch(figuresOf(anova.test), row["anova"]), "");
        std::vector<Measure> scheffe;
        for (const auto& [first, second, comparison] : anova.scheffe) {
            scheffe.push_back(comparison.test.p);
            QCOMPARE(comparison.difference.low.value() * comparison.difference.high.value() > 0,
                     comparison.test.p.value() < 0.05);
        }
        QCOMPARE(std::ssize(scheffe), row["scheffe"].toArray().size());
        QCOMPARE(mismatch(scheffe, row["scheffe"]), "");
    }
};

SOMNOPULSE_TEST(ReferenceTest)
#include "reference_test.moc"
