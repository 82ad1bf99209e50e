#include "io/import/question.h"

#include "io/text/translate.h"

#include <QStringList>

namespace somnopulse::io {
namespace {

QString withAnswers(const QString& asked, Setting setting, const std::vector<Choice>& choices) {
    const QString flag = "--" + flagOf(setting);
    QStringList answers;
    for (const Choice& choice : choices) {
        const QString value = choice.value.contains(' ') ? '"' + choice.value + '"' : choice.value;
        answers << QString("%1 %2 (%3)").arg(flag, value, choice.description);
    }
    return choices.empty() ? tr("%1 Answer with %2.").arg(asked, flag)
                           : tr("%1 Answer with %2.").arg(asked, answers.join(tr(" or ")));
}

}

Question::Question(const QString& path, Setting setting, const QString& asked, std::vector<Choice> choices)
    : FileError(path, withAnswers(asked, setting, choices)), setting_(setting), asked_(asked),
      choices_(std::move(choices)) {}

}
