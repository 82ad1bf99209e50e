#pragma once

#include "io/oximeters/sample_grid.h"
#include "io/oximeters/signal_columns.h"

namespace somnopulse::io {

struct SignalRows {
    TimedRows timed;
    std::optional<Clock> origin;
    bool timeUnitIsStated = false;
    std::vector<std::pair<std::size_t, std::string>> notes; ///< By row.
};

/// Fills the layout's columns.
SignalRows readSignalRows(const TextTable& table, SignalLayout& layout, const ReadRequest& request,
                          FileContent& content);

}
