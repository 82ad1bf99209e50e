#pragma once

#include <QString>

namespace somnopulse::io {

/// The top CMakeLists.txt states it too; a test holds the two equal.
inline QString programVersion() {
    return QStringLiteral("1.0.0");
}

}
