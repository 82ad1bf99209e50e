#include "analysis/cohort/groups/group_statistics.h"
#include "analysis/pipeline/parameters.h"
#include "io/cohort/results/result_folder.h"
#include "io/qt_text.h"
#include "io/text/translate.h"
#include "io/version.h"

#include <algorithm>
#include <set>

namespace somnopulse::io {

namespace {

QString nightsSentences(const CohortTable& table, const cohort::Cohort& cohort) {
    std::set<std::string> people;
    int included = 0;
    int edited = 0;
    for (const cohort::Member& member : cohort.everyone.members) {
        people.insert(member.subject);
        for (const std::size_t row : member.rows) {
            ++included;
            edited += (*cohort.rows)[row].result.edited ? 1 : 0;
        }
    }
    QStringList sentences;
    if (cohort.simulated)
        sentences << tr("The cohort holds simulated data.");
    if (!table.credit.isEmpty())
        sentences << tr("The data are from the %1.").arg(table.credit);
    sentences << tr("Of %1 nights, %2 from %3 people were included.")
                     .arg(cohort.rows->size())
                     .arg(included)
                     .arg(people.size());
    if (cohort.design.minimumHours > 0)
        sentences << tr("A night needed %1 h of usable signal, and as much sleep if it was staged.")
                         .arg(cohort.design.minimumHours);
    if (edited > 0)
        sentences << tr("A reviewer's edits were applied to %1 of the nights.").arg(edited);
    if (static_cast<int>(people.size()) < included)
        sentences << (cohort.design.unit == cohort::Unit::Person
                          ? tr("A person's nights were averaged, so that each person counts once in a group.")
                          : tr("Each night counts as an independent observation."));
    return sentences.join(' ');
}

/// "Spectrum: estimator, Burg; order, 16." for each section, with the parameters that have an effect.
QString parameterSentences(const pipeline::Protocol& protocol, bool withOximetry) {
    std::vector<std::pair<std::string_view, QStringList>> sections;
    for (const pipeline::Parameter& parameter : pipeline::protocolParameters()) {
        if (!parameter.applies(protocol) || (!withOximetry && parameter.section.starts_with("oximetry")))
            continue;
        if (sections.empty() || sections.back().first != parameter.section)
            sections.emplace_back(parameter.section, QStringList());
        QString name = toQString(parameter.name);
        if (name.size() > 1 && name[1].isLower())
            name[0] = name[0].toLower();
        sections.back().second << name + ", " + toQString(pipeline::valueText(parameter, protocol));
    }
    QStringList sentences;
    for (const auto& [section, values] : sections)
        sentences << toQString(pipeline::sectionName(section)) + ": " + values.join("; ") + '.';
    return sentences.join(' ');
}

QString testSentences(const cohort::Cohort& cohort) {
    QStringList sentences;
    if (cohort.groups.size() >= 2) {
        QStringList names;
        for (const cohort::Group& group : cohort.groups)
            names << QString("%1 (n = %2)").arg(toQString(group.name), QString::number(group.members.size()));
        sentences << tr("The groups were %1.").arg(names.join(", "))
                  << tr("They were compared by the Wilcoxon rank-sum test with the Hodges-Lehmann difference, and by "
                        "Welch's t-test, after a log or Box-Cox transform where the Shapiro-Wilk test rejected "
                        "normality at 0.05. Bonferroni's correction is over the comparisons of one set of features. "
                        "Areas under the ROC curve have DeLong's intervals.");
    }
    if (cohort.groups.size() > 2)
        sentences << tr("A one-way analysis of variance was followed by Scheffé's test.");
    const auto anyPairs = [&](const cohort::Contrast& contrast) {
        return !cohort::compareWithin(cohort, cohort.everyone, "ppg", contrast).empty() ||
               !cohort::compareWithin(cohort, cohort.everyone, "ecg", contrast).empty();
    };
    if (std::ranges::any_of(cohort::allContrasts, anyPairs))
        sentences << tr("Within a night, the medians over windows of two states were compared by the Wilcoxon "
                        "signed-rank test and the paired t-test.");
    if (!cohort::agreementOf(cohort, cohort.everyone).empty())
        sentences << tr("PRV was compared with HRV in the windows that both signals accepted: by Pearson's r and "
                        "Bland-Altman limits on each night's means, and by limits for repeated measures (Bland and "
                        "Altman 2007) on single windows.");
    sentences << tr("Tests are two-sided, and intervals are 95%.");
    return sentences.join(' ');
}

}

QString methodsParagraph(const CohortTable& table, const cohort::Cohort& cohort, const pipeline::Protocol& protocol) {
    const bool withOximetry = std::ranges::any_of(cohort::blocksOf(cohort),
                                                  [](const cohort::Block& block) { return block.key == "oximetry"; });
    return QStringList{nightsSentences(table, cohort),
                       tr("Nights were analysed by SomnoPulse %1 under the protocol \"%2\".")
                           .arg(programVersion(), toQString(protocol.name)),
                       parameterSentences(protocol, withOximetry), testSentences(cohort)}
        .join(' ');
}

}
