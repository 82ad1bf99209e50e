#pragma once

#include <QString>

#include <functional>
#include <map>

namespace somnopulse::io {

/// For a library that wants a path to write to. `write` gets a private scratch file with a plain name, which then
/// replaces `path` whole or not at all. A FileError about the scratch file is rethrown as one about `path`.
void writeThroughScratch(const QString& path, const std::function<void(const QString& scratchPath)>& write);

/// Replaces none of the files until the content of all is on the disk. Throws FileError.
void writeTogether(const std::map<QString, QByteArray>& files);

/// Creates the folder and its parents. Throws FileError.
void makeFolder(const QString& path);

}
