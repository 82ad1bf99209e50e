#include "analysis/dsp/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace somnopulse::dsp {

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body) {
    // Isolated, so that a thread waiting here never starts on another night of a cohort: that keeps memory flat.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, count, body); });
}

void withThreads(int threads, const std::function<void()>& work) {
    tbb::task_arena(threads > 0 ? threads : tbb::task_arena::automatic).execute(work);
}

}
