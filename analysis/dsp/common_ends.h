#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace somnopulse::dsp {

/// How many values two series share at their starts, and of the rest, at their ends.
struct CommonEnds {
    std::size_t head = 0;
    std::size_t tail = 0;
};

template <typename T>
CommonEnds commonEndsOf(const std::vector<T>& one, const std::vector<T>& other) {
    const auto head = std::ranges::mismatch(one, other).in1 - one.begin();
    const auto tail =
        std::mismatch(one.rbegin(), one.rend() - head, other.rbegin(), other.rend() - head).first - one.rbegin();
    return {static_cast<std::size_t>(head), static_cast<std::size_t>(tail)};
}

}
