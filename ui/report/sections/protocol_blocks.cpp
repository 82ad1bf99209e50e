#include "ui/report/sections/protocol_blocks.h"

#include "analysis/pipeline/parameters.h"
#include "io/qt_text.h"
#include "ui/report/layout/text.h"

namespace somnopulse::ui::report {

Blocks protocolBlocks(const pipeline::Protocol& protocol) {
    Table table{tr("Parameters"), {tr("Step"), tr("Parameters")}, {}, {}};
    std::string_view section;
    for (const pipeline::Parameter& parameter : pipeline::protocolParameters()) {
        if (!parameter.applies(protocol))
            continue;
        if (std::exchange(section, parameter.section) != parameter.section)
            table.rows.push_back({{toQString(pipeline::sectionName(section)), QString()}});
        table.rows.back().cells.back().text +=
            toQString(parameter.name) + ": " + toQString(pipeline::valueText(parameter, protocol)) + ". ";
    }
    const bool builtIn = pipeline::builtInProtocol(protocol.name) == protocol;
    const QString description =
        builtIn ? toQString(pipeline::descriptionOf(protocol.name)) : tr("The user's own parameters.");
    return {Paragraph{tr("Protocol: %1").arg(toQString(protocol.name)), Style::Subheading}, Paragraph{description},
            table};
}

}
