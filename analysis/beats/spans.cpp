#include "analysis/beats/spans.h"

#include <algorithm>
#include <numeric>

namespace somnopulse::beats {

void addSpansOf(Fault fault, Beats& beats) {
    constexpr double farthestS = 1;
    const std::vector<Beat>& all = beats.beats;
    for (std::size_t first = 0; first < all.size(); ++first) {
        if (all[first].fault != fault)
            continue;
        std::size_t last = first;
        while (last + 1 < all.size() && all[last + 1].fault == fault && all[last + 1].intervalFault != Fault::Gap)
            ++last;
        const double before = first > 0 ? std::midpoint(all[first - 1].timeS, all[first].timeS) : beats.span.startS;
        const double after =
            last + 1 < all.size() ? std::midpoint(all[last].timeS, all[last + 1].timeS) : beats.span.endS;
        beats.rejected.push_back(
            {{std::max(before, all[first].timeS - farthestS), std::min(after, all[last].timeS + farthestS)}, fault});
        first = last;
    }
    std::ranges::stable_sort(beats.rejected, {}, [](const RejectedSpan& rejected) { return rejected.span.startS; });
}

void markIntervalsAcross(const std::vector<RejectedSpan>& spans, std::vector<Beat>& beats) {
    if (beats.empty())
        return;
    beats.front().intervalFault = Fault::Gap;
    for (const auto& [span, fault] : spans) {
        auto beat = std::ranges::upper_bound(beats.begin() + 1, beats.end(), span.startS, {}, &Beat::timeS);
        for (; beat != beats.end() && (beat - 1)->timeS < span.endS; ++beat) {
            if (beat->intervalFault != Fault::Gap)
                beat->intervalFault = fault;
        }
    }
}

}
