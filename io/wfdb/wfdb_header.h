#pragma once

#include "analysis/model/recording.h"

#include <QString>

#include <string_view>

namespace somnopulse::io {

struct WfdbSignalHeader {
    QString fileName;
    int format = 0;
    std::size_t samplesPerFrame = 1;
    std::size_t skewFrames = 0;
    std::size_t offsetBytes = 0;
    double gain = 200; ///< Digital steps a unit.
    double baseline = 0;
    std::string unit = "mV";
    std::string label;
};

/// A record's .hea file, as PhysioNet's header(5) describes it.
struct WfdbHeader {
    double frameHz = 250;
    std::size_t frames = 0; ///< 0 when not stated.
    std::optional<Clock> start;
    std::vector<WfdbSignalHeader> signals;
    Subject subject;
    bool simulated = false;
};

bool looksLikeWfdbHeader(std::string_view text);

/// Throws FileError.
WfdbHeader readWfdbHeader(const QString& path);

/// The header of the record that a signal or annotation file belongs to; empty if none lies beside it.
QString wfdbHeaderBeside(const QString& path);

}
