#include "analysis/dsp/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <limits>
#include <mutex>
#include <stdexcept>

namespace somnopulse::dsp {
namespace {

/// Of FFTW's functions, only fftw_execute may run on several threads at once.
std::unique_lock<std::mutex> lockPlanner() {
    static std::mutex planner;
    return std::unique_lock(planner);
}

template <typename T>
void copyPadded(std::span<const T> from, std::span<T> to) {
    if (from.size() > to.size())
        throw std::invalid_argument("more values than the transform's size");
    std::fill(std::ranges::copy(from, to.begin()).out, to.end(), T{});
}

}

/// Two buffers and the plans between them, each made when first needed. FFTW_ESTIMATE picks a plan without timing
/// it, so results are the same from run to run.
class FftPlans {
public:
    explicit FftPlans(std::size_t size) : size_(size) {
        if (size == 0 || size > std::numeric_limits<int>::max() / 2)
            throw std::invalid_argument("a transform's size must be from 1 to 2^30");
        const auto lock = lockPlanner();
        // A multiple of 64 bytes keeps the second buffer aligned too.
        const std::size_t stride = (size + 3) / 4 * 4;
        time_ = fftw_alloc_complex(2 * stride);
        if (time_ == nullptr)
            throw std::bad_alloc();
        frequency_ = time_ + stride;
    }

    FftPlans(const FftPlans&) = delete;
    FftPlans& operator=(const FftPlans&) = delete;

    ~FftPlans() {
        const auto lock = lockPlanner();
        for (fftw_plan plan : {forward_, inverse_}) {
            if (plan != nullptr)
                fftw_destroy_plan(plan);
        }
        fftw_free(time_);
    }

    template <typename T>
    std::span<const Complex> forward(std::span<const T> values) {
        if (forward_ == nullptr) {
            const auto lock = lockPlanner();
            forward_ = isReal<T> ? fftw_plan_dft_r2c_1d(size_, *time_, frequency_, FFTW_ESTIMATE)
                                 : fftw_plan_dft_1d(size_, time_, frequency_, FFTW_FORWARD, FFTW_ESTIMATE);
        }
        copyPadded(values, samples<T>());
        fftw_execute(forward_);
        return bins<T>();
    }

    template <typename T>
    std::span<const T> inverse(std::span<const Complex> spectrum) {
        if (inverse_ == nullptr) {
            const auto lock = lockPlanner();
            inverse_ = isReal<T> ? fftw_plan_dft_c2r_1d(size_, frequency_, *time_, FFTW_ESTIMATE)
                                 : fftw_plan_dft_1d(size_, frequency_, time_, FFTW_BACKWARD, FFTW_ESTIMATE);
        }
        copyPadded(spectrum, bins<T>());
        fftw_execute(inverse_);
        const double scale = 1.0 / static_cast<double>(size_);
        for (T& value : samples<T>())
            value *= scale;
        return samples<T>();
    }

private:
    template <typename T>
    static constexpr bool isReal = std::is_same_v<T, double>;

    template <typename T>
    std::span<T> samples() {
        return {reinterpret_cast<T*>(time_), size_};
    }

    template <typename T>
    std::span<Complex> bins() {
        return {reinterpret_cast<Complex*>(frequency_), isReal<T> ? size_ / 2 + 1 : size_};
    }

    std::size_t size_;
    fftw_complex* time_ = nullptr;
    fftw_complex* frequency_ = nullptr;
    fftw_plan forward_ = nullptr;
    fftw_plan inverse_ = nullptr;
};

std::size_t fastFftSize(std::size_t size) {
    for (size = std::max<std::size_t>(size, 1);; ++size) {
        std::size_t rest = size;
        for (const std::size_t factor : {2, 3, 5}) {
            while (rest % factor == 0)
                rest /= factor;
        }
        if (rest == 1)
            return size;
    }
}

RealFft::RealFft(std::size_t size) : plans_(std::make_unique<FftPlans>(size)) {}

RealFft::~RealFft() = default;

std::span<const Complex> RealFft::forward(std::span<const double> values) {
    return plans_->forward(values);
}

std::span<const double> RealFft::inverse(std::span<const Complex> bins) {
    return plans_->inverse<double>(bins);
}

ComplexFft::ComplexFft(std::size_t size) : plans_(std::make_unique<FftPlans>(size)) {}

ComplexFft::~ComplexFft() = default;

std::span<const Complex> ComplexFft::forward(std::span<const Complex> values) {
    return plans_->forward(values);
}

std::span<const Complex> ComplexFft::inverse(std::span<const Complex> bins) {
    return plans_->inverse<Complex>(bins);
}

std::vector<Complex> analyticSignal(std::span<const double> values) {
    if (values.empty())
        return {};
    RealFft real(values.size());
    const std::span<const Complex> bins = real.forward(values);
    std::vector<Complex> result(bins.begin(), bins.end());
    for (std::size_t i = 1; 2 * i < values.size(); ++i)
        result[i] *= 2;
    ComplexFft complex(values.size());
    const std::span<const Complex> analytic = complex.inverse(result);
    return {analytic.begin(), analytic.end()};
}

}
