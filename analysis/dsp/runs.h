#pragma once

#include <cmath>
#include <cstddef>
#include <span>

namespace somnopulse::dsp {

/// Calls `visit(first, count)` for each unbroken run of finite samples.
template <typename Visit>
void forEachFiniteRun(std::span<const float> samples, Visit visit) {
    for (std::size_t first = 0; first < samples.size(); ++first) {
        std::size_t end = first;
        while (end < samples.size() && std::isfinite(samples[end]))
            ++end;
        if (end > first)
            visit(first, end - first);
        first = end;
    }
}

}
