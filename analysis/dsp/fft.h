#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

/// FFTW behind a lock on its planner. Any thread may make a transform; one object serves one thread at a time.
/// Making one costs far more than running it, so keep it across a loop.
namespace somnopulse::dsp {

using Complex = std::complex<double>;

/// The smallest size of at least `size` that has no prime factor above 5.
std::size_t fastFftSize(std::size_t size);

class FftPlans;

/// Input shorter than the size is padded with zeros. A result is valid until the next call.
class RealFft {
public:
    explicit RealFft(std::size_t size);
    ~RealFft();

    /// The size / 2 + 1 bins from 0 Hz upward, unscaled, as NumPy's `rfft`.
    std::span<const Complex> forward(std::span<const double> values);
    /// Divides by the size, as NumPy's `irfft`.
    std::span<const double> inverse(std::span<const Complex> bins);

private:
    std::unique_ptr<FftPlans> plans_;
};

/// As RealFft, for NumPy's `fft` and `ifft`.
class ComplexFft {
public:
    explicit ComplexFft(std::size_t size);
    ~ComplexFft();

    std::span<const Complex> forward(std::span<const Complex> values);
    std::span<const Complex> inverse(std::span<const Complex> bins);

private:
    std::unique_ptr<FftPlans> plans_;
};

/// The values plus i times their Hilbert transform, as SciPy's `hilbert`.
std::vector<Complex> analyticSignal(std::span<const double> values);

}
