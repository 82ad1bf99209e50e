#pragma once

#include "io/export/analysed_study.h"
#include "ui/report/layout/content.h"

#include <memory>

/// The parts of the study report, each without its heading. One that the study has no input for is empty.
namespace somnopulse::ui::report {

/// For the parts that draw from the study later, when the page is painted.
using SharedStudy = std::shared_ptr<const io::AnalysedStudy>;

Blocks firstPage(const SharedStudy& analysed);
Blocks sleepSection(const io::AnalysedStudy& analysed);
Blocks oximetrySection(const io::AnalysedStudy& analysed);
Blocks variabilitySection(const io::AnalysedStudy& analysed);
Blocks agreementSection(const io::AnalysedStudy& analysed);
Blocks screeningSection(const io::AnalysedStudy& analysed);
Blocks excerptSection(const SharedStudy& analysed);
Blocks methodsSection(const io::AnalysedStudy& analysed);

}
