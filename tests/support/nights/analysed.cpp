#include "tests/support/nights/analysed.h"

namespace somnopulse::testing {

io::AnalysedStudy analysed(const Study& study, const Edits& edits) {
    pipeline::Night night = pipeline::detectAndAnalyze(study, edits, {});
    return {.study = study, .file = {.edits = edits}, .night = std::move(night)};
}

}
