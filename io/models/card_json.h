#pragma once

#include "analysis/screening/model_card.h"
#include "io/study/json_field.h"

#include <QJsonObject>

#include <array>
#include <utility>

namespace somnopulse::io {

/// The figures of a Performance that have an interval, by their keys in files.
inline constexpr std::array<std::pair<const char*, statistics::Estimate screening::Performance::*>, 6> estimateFields{
    {{"accuracy", &screening::Performance::accuracy},
     {"sensitivity", &screening::Performance::sensitivity},
     {"specificity", &screening::Performance::specificity},
     {"ppv", &screening::Performance::positivePredictiveValue},
     {"npv", &screening::Performance::negativePredictiveValue},
     {"auc", &screening::Performance::auc}}};

/// The keys that every kind of model file has: name, population, training data and performance.
QJsonObject toJson(const screening::ModelCard& card);

/// Throws std::invalid_argument, naming the field.
screening::ModelCard cardFromJson(const JsonField& json);

}
