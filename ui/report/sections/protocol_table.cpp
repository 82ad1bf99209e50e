#include "ui/report/sections/protocol_table.h"

#include "analysis/pipeline/parameters.h"
#include "io/qt_text.h"
#include "ui/report/layout/text.h"

namespace somnopulse::ui::report {

Table protocolTable(const pipeline::Protocol& protocol) {
    Table table{tr("Protocol: %1").arg(toQString(protocol.name)), {tr("Step"), tr("Parameters")}, {}, {}};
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
    table.note =
        builtIn ? toQString(pipeline::descriptionOf(protocol.name)) : tr("These are the user's own parameters.");
    return table;
}

}
