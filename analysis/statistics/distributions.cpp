#include "analysis/statistics/distributions.h"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <cmath>
#include <numbers>

namespace somnopulse::statistics {

namespace {

namespace policies = boost::math::policies;

// Without promotion to long double, results are the same on every processor.
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>,
                     policies::evaluation_error<policies::ignore_error>, policies::promote_double<false>>;
using Student = boost::math::students_t_distribution<double, Quiet>;
using Fisher = boost::math::fisher_f_distribution<double, Quiet>;

}

double normalCdf(double z) {
    return std::erfc(-z / std::numbers::sqrt2) / 2;
}

double normalQuantile(double probability) {
    return quantile(boost::math::normal_distribution<double, Quiet>(), probability);
}

double studentSurvival(double t, double degrees) {
    return cdf(complement(Student(degrees), t));
}

double studentQuantile(double probability, double degrees) {
    return quantile(Student(degrees), probability);
}

double chiSquaredQuantile(double probability, double degrees) {
    return quantile(boost::math::chi_squared_distribution<double, Quiet>(degrees), probability);
}

double fisherSurvival(double f, double numeratorDegrees, double denominatorDegrees) {
    return cdf(complement(Fisher(numeratorDegrees, denominatorDegrees), f));
}

double fisherQuantile(double probability, double numeratorDegrees, double denominatorDegrees) {
    return quantile(Fisher(numeratorDegrees, denominatorDegrees), probability);
}

}
