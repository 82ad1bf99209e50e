#pragma once

/// Each gives NaN for an argument outside its domain. A survival function is 1 - CDF, kept exact far into the tail.
namespace somnopulse::statistics {

double normalCdf(double z);
double normalQuantile(double probability);

double studentSurvival(double t, double degrees);
double studentQuantile(double probability, double degrees);

double chiSquaredQuantile(double probability, double degrees);

double fisherSurvival(double f, double numeratorDegrees, double denominatorDegrees);
/// The upper 1% point is `fisherQuantile(0.99, ...)`.
double fisherQuantile(double probability, double numeratorDegrees, double denominatorDegrees);

}
