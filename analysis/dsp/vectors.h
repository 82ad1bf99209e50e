#pragma once

namespace somnopulse::dsp {

#if defined(__GNUC__) && defined(__x86_64__)
template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] auto compiledForAvx2(const Work& work) {
    return work();
}
#endif

/// Runs `work` compiled for AVX2 where the processor has it. The compiler neither fuses nor reorders floating-point
/// operations, so the result is the same to the last bit.
template <typename Work>
auto withWideVectors(const Work& work) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (__builtin_cpu_supports("avx2"))
        return compiledForAvx2(work);
#endif
    return work();
}

}
