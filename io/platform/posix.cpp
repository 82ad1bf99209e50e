// The project's only POSIX calls, for two things that Qt lacks: a guard against the SIGBUS that a mapped page raises
// when its file has shrunk or gone, and a test for a terminal.
#include "io/platform/mapped_file.h"

#include "io/file_error.h"
#include "io/platform/terminal.h"
#include "io/text/translate.h"

#include <QScopedValueRollback>

#include <mutex>

#ifdef Q_OS_UNIX
#include <csignal>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace somnopulse::io {
namespace {

struct Reading {
    std::string_view bytes;
    std::atomic<bool>* lost = nullptr;
};

thread_local Reading readingOnThisThread;

#ifdef Q_OS_UNIX
struct sigaction earlierBusAction;

/// Puts zeros in place of the whole mapping, so that the faulting instruction can go on and no stack is cut short.
void onBusError(int /*signal*/, siginfo_t* info, void* /*context*/) {
    const Reading reading = readingOnThisThread;
    const auto offset =
        reinterpret_cast<std::uintptr_t>(info->si_addr) - reinterpret_cast<std::uintptr_t>(reading.bytes.data());
    if (offset < reading.bytes.size()) {
        *reading.lost = true;
        if (mmap(const_cast<char*>(reading.bytes.data()), reading.bytes.size(), PROT_READ,
                 MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED)
            return;
    }
    // Not ours: whoever handled it before gets it.
    sigaction(SIGBUS, &earlierBusAction, nullptr);
    raise(SIGBUS);
}

/// Checked for each file, because test runners and crash reporters install handlers of their own.
void catchBusErrors() {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    struct sigaction action {};
    sigaction(SIGBUS, nullptr, &action);
    if (action.sa_sigaction == onBusError)
        return;
    action = {};
    action.sa_sigaction = onBusError;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGBUS, &action, &earlierBusAction);
}
#endif

}

MappedFile::MappedFile(const QString& path) : file_(path) {
    if (!file_.open(QIODevice::ReadOnly))
        throw FileError(path, tr("cannot be opened (%1).").arg(file_.errorString()));
    const qint64 size = file_.size();
    const uchar* data = size > 0 ? file_.map(0, size) : nullptr;
    if (size > 0 && data == nullptr)
        throw FileError(path,
                        tr("cannot be mapped into memory (%1). Copy it to a local disk.").arg(file_.errorString()));
    bytes_ = {reinterpret_cast<const char*>(data), static_cast<std::size_t>(size)};
#ifdef Q_OS_UNIX
    struct stat status {};
    fstat(file_.handle(), &status);
    modifiedS_ = status.st_mtime;
    catchBusErrors();
#endif
}

void MappedFile::read(const std::function<void(std::string_view)>& use) const {
    const QScopedValueRollback guard(readingOnThisThread, Reading{bytes_, &lost_});
    try {
        use(bytes_);
    } catch (...) {
        checkUnchanged();
        throw;
    }
    checkUnchanged();
}

void MappedFile::checkUnchanged() const {
#ifdef Q_OS_UNIX
    // A cut inside the last page raises no signal, and nor does a file that was written over. One that only grows is
    // still being recorded, which does no harm.
    struct stat status {};
    const auto mapped = static_cast<off_t>(size());
    if (fstat(file_.handle(), &status) != 0 || status.st_size < mapped ||
        (status.st_size == mapped && status.st_mtime != modifiedS_))
        lost_ = true;
#endif
    if (lost_)
        throw FileError(path(), tr("has changed or gone since it was opened. Bring it back and open the study again."));
}

bool standardErrorIsTerminal() {
#ifdef Q_OS_UNIX
    return isatty(STDERR_FILENO) != 0;
#else
    return false;
#endif
}

}
