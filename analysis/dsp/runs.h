#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace somnopulse::dsp {

/// The unbroken parts of one series. Nothing is computed from one into the next.
using Runs = std::vector<std::span<const double>>;

inline std::size_t sampleCount(const Runs& runs) {
    std::size_t count = 0;
    for (const auto run : runs)
        count += run.size();
    return count;
}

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
