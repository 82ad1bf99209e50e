#include "io/atomic_write.h"

#include "io/file_error.h"

#include <QCoreApplication>
#include <QSaveFile>

namespace somnopulse::io {

void writeAtomically(const QString& path, const QByteArray& content) {
    QSaveFile file(path);
    // commit() in Qt 6.4 misses a failure to write what is still buffered, so flush first.
    if (!file.open(QIODevice::WriteOnly) || file.write(content) != content.size() || !file.flush() || !file.commit()) {
        throw FileError(path, QCoreApplication::translate("io", "cannot be written (%1). Nothing was changed; choose "
                                                                "another folder or free some space.")
                                  .arg(file.errorString()));
    }
}

}
