#pragma once

#include <QByteArray>
#include <QString>

namespace somnopulse::io {

/// Replaces the file whole or not at all, also when the disk fills or the program is killed. Throws FileError.
void writeAtomically(const QString& path, const QByteArray& content);

}
