#include "analysis/dsp/filtered_signal.h"

#include <algorithm>
#include <cmath>

namespace somnopulse::dsp {
namespace {

class FilteredSamples final : public SampleSource {
public:
    FilteredSamples(Signal signal, Filter filter)
        : signal_(std::move(signal)), filter_(std::move(filter)), margin_(settlingSamples(filter_)) {}

    std::size_t size() const override { return signal_.samples->size(); }

    void read(std::size_t first, std::span<float> out) const override {
        std::ranges::fill(out, NAN);
        for (const Segment& segment : signal_.segments) {
            const std::size_t from = std::max(first, segment.first);
            const std::size_t to = std::min(first + out.size(), segment.first + segment.count);
            if (from >= to)
                continue;
            const std::size_t lead = std::min(margin_, from - segment.first);
            std::vector<float> samples(lead + (to - from) + std::min(margin_, segment.first + segment.count - to));
            signal_.samples->read(from - lead, samples);
            filterZeroPhase(filter_, samples);
            std::ranges::copy(std::span(samples).subspan(lead, to - from), out.subspan(from - first).begin());
        }
    }

private:
    Signal signal_;
    Filter filter_;
    std::size_t margin_;
};

}

Signal filteredOnRead(const Signal& signal, const Filter& filter) {
    Signal seen = signal;
    if (!filter.empty())
        seen.samples = std::make_shared<FilteredSamples>(signal, filter);
    return seen;
}

}
