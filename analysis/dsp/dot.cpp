#include "analysis/dsp/dot.h"

#include "analysis/dsp/vectors.h"

namespace somnopulse::dsp {

double dot(const double* x, const double* y, std::size_t count) {
    return withWideVectors([=] {
        FourDoubles even{};
        FourDoubles odd{};
        std::size_t i = 0;
        for (; i + 8 <= count; i += 8) {
            even += fourAt(x + i) * fourAt(y + i);
            odd += fourAt(x + i + 4) * fourAt(y + i + 4);
        }
        even += odd;
        double sum = sumOfLanes(even);
        for (; i < count; ++i)
            sum += x[i] * y[i];
        return sum;
    });
}

}
