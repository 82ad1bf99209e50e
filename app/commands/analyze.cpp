#include "app/command.h"
#include "app/console.h"
#include "app/inputs.h"
#include "app/summary_text.h"
#include "io/export/export_study.h"
#include "io/export/results/summary_json.h"

namespace somnopulse::app {
namespace {

int runAnalyze(const Arguments& arguments) {
    const QString folder = arguments.has("out") ? arguments.required("out") : QString();
    const io::AnalysedStudy analysed = analyzeInputs(arguments);
    if (!folder.isEmpty())
        io::exportStudy(analysed, folder, {io::ExportFormat::ResultFolder});
    print(arguments.has("json") ? io::summaryJson(analysed) : summaryText(analysed).toUtf8());
    return exitDone;
}

const bool analyzeRegistered = registerCommand({
    .name = "analyze",
    .usage = "FILE... [--json] [--out DIR]",
    .summary = "Analyse one night and print its figures.",
    .details = "The files are one night, in any order: signals, scoring, beat times, a folder of them, or one .somno "
               "with its edits.",
    .options =
        Options{{"json", "", "Print every figure as JSON, with the parameters and why any value is absent."},
                {"out", "DIR",
                 "Write summary.json, beats.csv, windows.csv, minutes.csv, further tables and their data dictionary."},
                anonymiseFlag()} +
        studyFlags(),
    .examples = {"somnopulse analyze --demo", "somnopulse analyze psg.edf scoring.xml oximeter.csv --out results",
                 "somnopulse analyze night.somno --protocol garde2014 --json"},
    .run = runAnalyze,
});

}
}
