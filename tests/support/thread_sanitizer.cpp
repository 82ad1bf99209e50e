// ThreadSanitizer cannot see the locks inside the system's Qt, and would report each hand-over between threads. This
// tells it of the three kinds that the program uses, and hides only what Qt does to its own memory.
#ifdef __SANITIZE_THREAD__

#include <QEvent>
#include <QObject>
#include <QThreadPool>

#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

namespace {

char queuedCalls;
char finishedTasks;

template <typename Function>
Function* qtOwn(const char* symbol) {
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, symbol));
}

bool beforeEvent(void** arguments) {
    if (static_cast<QEvent*>(arguments[1])->type() == QEvent::MetaCall)
        __tsan_acquire(&queuedCalls);
    return false;
}

const bool watchingEvents = QInternal::registerCallback(QInternal::EventNotifyCallback, beforeEvent);

}

extern "C" const char* __tsan_default_suppressions() {
    return "called_from_lib:libQt6Core.so\ncalled_from_lib:libQt6Gui.so\ncalled_from_lib:libQt6Test.so\n"
           "called_from_lib:libglib-2.0.so\n"
           // The C library guards its time zone by a lock of its own.
           "race:tzset_internal\n"
           // Either thread may free a queued call, by a count that Qt keeps.
           "race:QMetaObject::invokeMethodImpl\n";
}

void QThreadPool::start(std::function<void()> work, int priority) {
    static const auto own =
        qtOwn<void(QThreadPool*, std::function<void()>, int)>("_ZN11QThreadPool5startESt8functionIFvvEEi");
    auto* handed = new std::function<void()>(std::move(work));
    __tsan_release(handed);
    own(
        this,
        [handed] {
            __tsan_acquire(handed);
            (*handed)();
            delete handed;
            __tsan_release(&finishedTasks);
        },
        priority);
}

bool QThreadPool::waitForDone(int milliseconds) {
    static const auto own = qtOwn<bool(QThreadPool*, int)>("_ZN11QThreadPool11waitForDoneEi");
    const bool done = own(this, milliseconds);
    __tsan_acquire(&finishedTasks);
    return done;
}

bool QMetaObject::invokeMethodImpl(QObject* object, QtPrivate::QSlotObjectBase* call, Qt::ConnectionType type,
                                   void* result) {
    static const auto own = qtOwn<bool(QObject*, QtPrivate::QSlotObjectBase*, Qt::ConnectionType, void*)>(
        "_ZN11QMetaObject16invokeMethodImplEP7QObjectPN9QtPrivate15QSlotObjectBaseEN2Qt14ConnectionTypeEPv");
    __tsan_release(&queuedCalls);
    return own(object, call, type, result);
}

#endif
