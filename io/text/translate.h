#pragma once

#include <QCoreApplication>

namespace somnopulse::io {

/// For the readers' messages. Include it from .cpp files only.
inline QString tr(const char* text) {
    return QCoreApplication::translate("io", text);
}

}
