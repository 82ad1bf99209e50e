#include "io/export/scratch_write.h"

#include "io/file_error.h"
#include "io/text/translate.h"

#include <QDir>
#include <QSaveFile>
#include <QTemporaryDir>

namespace somnopulse::io {

void writeThroughScratch(const QString& path, const std::function<void(const QString&)>& write) {
    const auto failure = [&](const QString& cause) {
        return FileError(path, tr("cannot be written (%1). Nothing was changed; choose another folder or free some "
                                  "space.")
                                   .arg(cause));
    };
    QSaveFile target(path);
    if (!target.open(QIODevice::WriteOnly))
        throw failure(target.errorString());
    const QTemporaryDir folder;
    if (!folder.isValid())
        throw failure(tr("no scratch file in %1: %2").arg(QDir::tempPath(), folder.errorString()));

    QFile scratch(folder.filePath("scratch"));
    try {
        write(scratch.fileName());
    } catch (const FileError& error) {
        if (error.path() != scratch.fileName())
            throw;
        throw failure(error.cause());
    }
    if (!scratch.open(QIODevice::ReadOnly))
        throw failure(scratch.errorString());
    while (!scratch.atEnd()) {
        const QByteArray block = scratch.read(1 << 20);
        if (block.isEmpty() || target.write(block) != block.size())
            throw failure(block.isEmpty() ? scratch.errorString() : target.errorString());
    }
    if (!target.flush() || !target.commit())
        throw failure(target.errorString());
}

void makeFolder(const QString& path) {
    if (path.isEmpty() || !QDir().mkpath(path))
        throw FileError(path, tr("this folder cannot be created. Choose one that you may write to."));
}

}
