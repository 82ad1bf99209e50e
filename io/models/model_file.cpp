#include "io/models/model_file.h"

#include "analysis/cohort/features.h"
#include "analysis/screening/minutes/fit_network.h"
#include "analysis/screening/minutes/minute_model.h"
#include "analysis/screening/nights/night_model.h"
#include "io/file_error.h"
#include "io/models/card_json.h"
#include "io/protocol/protocol_file.h"
#include "io/qt_text.h"

#include <QCoreApplication>
#include <QDir>
#include <QFile>
#include <QJsonArray>
#include <QJsonDocument>
#include <QtEndian>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace somnopulse::io {

namespace {

using namespace screening;

struct ModelText {
    Q_DECLARE_TR_FUNCTIONS(ModelText)
};

constexpr int modelFormatVersion = 1;
constexpr const char* modelFormat = "somnopulse-model";
constexpr qint64 largestModelBytes = 16 << 20;
constexpr double largestValue = 1e15;

/// In the order of RhythmChannel.
QJsonArray rhythmChannelKeys() {
    return {"relative_swing", "absolute_swing", "swing_shape", "swing_over_ripple", "ripple", "ripple_size",
            "ripple_change",  "level",          "missing"};
}

QByteArray modelDocument(const ModelCard& card, std::string_view kind, double threshold, QJsonObject json) {
    const QJsonObject cardJson = toJson(card);
    for (const QString& key : cardJson.keys())
        json[key] = cardJson[key];
    json["format"] = modelFormat;
    json["version"] = modelFormatVersion;
    json["kind"] = toQString(kind);
    json["threshold"] = threshold;
    return QJsonDocument(json).toJson();
}

/// Base64 of little-endian 16-bit multiples of parameterStep.
QString parameterText(Network network) {
    QByteArray bytes;
    for (const std::vector<float>* block : parameterBlocks(network))
        for (const float value : *block) {
            bytes.append(2, '\0');
            qToLittleEndian(static_cast<qint16>(std::lround(value / parameterStep)), bytes.end() - 2);
        }
    return QString::fromLatin1(bytes.toBase64());
}

Network networkFrom(const JsonField& field) {
    Network network = blankNetwork();
    const auto blocks = parameterBlocks(network);
    qsizetype count = 0;
    for (const std::vector<float>* block : blocks)
        count += std::ssize(*block);
    const auto bytes = QByteArray::fromBase64Encoding(field.text().toLatin1(), QByteArray::AbortOnBase64DecodingErrors);
    if (!bytes || bytes.decoded.size() != 2 * count)
        field.refuse(QString("the Base64 text of %1 parameters").arg(count));
    const char* next = bytes.decoded.constData();
    for (std::vector<float>* block : blocks)
        for (float& value : *block) {
            value = qFromLittleEndian<qint16>(next) * parameterStep;
            next += 2;
        }
    return network;
}

template <std::size_t Count>
std::array<double, Count> risingNumbers(const JsonField& field) {
    const std::vector<JsonField> items = field.items();
    std::array<double, Count> numbers{};
    for (std::size_t i = 0; i < std::min(Count, items.size()); ++i)
        numbers[i] = items[i].number(largestValue);
    if (items.size() != Count || !std::ranges::is_sorted(numbers))
        field.refuse(QString("%1 rising numbers").arg(Count));
    return numbers;
}

ValueRange valueRangeFrom(const JsonField& field) {
    const auto [lowest, highest] = risingNumbers<2>(field);
    return {lowest, highest};
}

double thresholdFrom(const JsonField& field) {
    if (field.number(largestValue) < 0 || field.number(largestValue) > 1)
        field.refuse("a probability, from 0 to 1");
    return field.number(1);
}

MinuteModel minuteModelFrom(const JsonField& json) {
    if (json.object()["features"] != rhythmChannelKeys())
        json["features"].refuse("the list that `train --model minutes` writes");
    MinuteModel model{.card = cardFromJson(json),
                      .threshold = thresholdFrom(json["threshold"]),
                      .medianIntervalMs = valueRangeFrom(json["training_range"]["median_interval_ms"]),
                      .beatToBeatPct = valueRangeFrom(json["training_range"]["beat_to_beat_pct"])};
    for (const JsonField& network : json["networks"].items())
        model.networks.push_back(networkFrom(network));
    if (model.networks.empty())
        json["networks"].refuse("a list of at least one network");
    return model;
}

Term termFrom(const JsonField& json) {
    Term term{json["key"].utf8(),
              json["mean"].number(largestValue),
              json["sd"].number(largestValue),
              json["weight"].number(largestValue),
              risingNumbers<5>(json["positive_quartiles"]),
              risingNumbers<5>(json["negative_quartiles"])};
    const std::optional<std::size_t> index = cohort::featureIndex(term.key);
    const cohort::Origin origin = index ? cohort::allFeatures()[*index].origin : cohort::Origin::Scoring;
    if (origin == cohort::Origin::Scoring || origin == cohort::Origin::Detector)
        json["key"].refuse("a column of features.csv that is measured on SpO2 or beats");
    if (term.deviation < 1 / largestValue)
        json["sd"].refuse("above zero");
    return term;
}

NightModel nightModelFrom(const JsonField& json, NightMethod method, const QString& path) {
    if (json["protocol"].object().isEmpty())
        json["protocol"].refuse("the protocol that the features are computed by");
    NightModel model{.card = cardFromJson(json),
                     .method = method,
                     .protocol = protocolFromJson(json["protocol"].object(), path),
                     .ahiThreshold = json["ahi_threshold"].number(1000),
                     .intercept = json["intercept"].number(largestValue),
                     .threshold = thresholdFrom(json["threshold"])};
    for (const JsonField& feature : json["features"].items())
        model.terms.push_back(termFrom(feature));
    return model;
}

Models readModel(const QString& path) {
    QFile file(path);
    if (!file.open(QIODevice::ReadOnly))
        throw FileError(path, ModelText::tr("cannot be read: %1.").arg(file.errorString()));
    if (file.size() > largestModelBytes)
        throw FileError(path, ModelText::tr("is over 16 MB, which is too large for a model."));
    return parseModel(file.read(file.isSequential() ? largestModelBytes : file.size()), path);
}

}

const Models& shippedModels() {
    static const Models shipped = [] {
        Models all;
        for (const QFileInfo& file : QDir(":/models").entryInfoList({"*.json"}, QDir::Files, QDir::Name)) {
            const Models one = readModel(file.filePath());
            all.minutes = one.minutes ? one.minutes : all.minutes;
            all.nights.insert(all.nights.end(), one.nights.begin(), one.nights.end());
        }
        return all;
    }();
    return shipped;
}

Models parseModel(const QByteArray& json, const QString& path) {
    QJsonParseError error{};
    const QJsonObject object = QJsonDocument::fromJson(json, &error).object();
    if (error.error != QJsonParseError::NoError)
        throw FileError(path, ModelText::tr("is not a model: its JSON fails at byte %1 (%2).")
                                  .arg(error.offset)
                                  .arg(error.errorString()));
    if (object["format"] != modelFormat)
        throw FileError(path, ModelText::tr("is not a model. Give a file that `somnopulse train` wrote."));
    try {
        const JsonField root(object);
        const double version = root["version"].number(1e6);
        if (version > modelFormatVersion)
            throw FileError(path, ModelText::tr("is in model format version %1, and this program reads up to version "
                                                "%2. Use a newer SomnoPulse.")
                                      .arg(version)
                                      .arg(modelFormatVersion));
        const std::string kind = root["kind"].utf8();
        if (kind == "minutes")
            return {.minutes = std::make_shared<const MinuteModel>(minuteModelFrom(root))};
        for (const NightMethod method : {NightMethod::Discriminant, NightMethod::Lasso})
            if (kind == keyOf(method))
                return {.nights = {std::make_shared<const NightModel>(nightModelFrom(root, method, path))}};
        root["kind"].refuse("minutes, lda or lasso");
    } catch (const std::invalid_argument& fault) {
        throw FileError(path, ModelText::tr("is a damaged model: %1. Train it again.").arg(toQString(fault.what())));
    }
}

Models withModelFile(Models models, const QString& path) {
    Models loaded = readModel(path);
    if (loaded.minutes)
        models.minutes = std::move(loaded.minutes);
    else
        models.nights = std::move(loaded.nights);
    return models;
}

QByteArray modelJson(const MinuteModel& model) {
    QJsonArray networks;
    for (const Network& network : model.networks)
        networks.append(parameterText(network));
    const auto ends = [](ValueRange range) { return QJsonArray{range.lowest, range.highest}; };
    return modelDocument(model.card, "minutes", model.threshold,
                         {{"features", rhythmChannelKeys()},
                          {"protocol", "any: the detector repairs the beats itself"},
                          {"training_range", QJsonObject{{"median_interval_ms", ends(model.medianIntervalMs)},
                                                         {"beat_to_beat_pct", ends(model.beatToBeatPct)}}},
                          {"networks", networks}});
}

QByteArray modelJson(const NightModel& model) {
    const auto list = [](const FiveNumbers& five) { return QJsonArray{five[0], five[1], five[2], five[3], five[4]}; };
    QJsonArray features;
    for (const Term& term : model.terms)
        features.append(QJsonObject{{"key", toQString(term.key)},
                                    {"mean", term.mean},
                                    {"sd", term.deviation},
                                    {"weight", term.weight},
                                    {"positive_quartiles", list(term.positives)},
                                    {"negative_quartiles", list(term.negatives)}});
    return modelDocument(model.card, keyOf(model.method), model.threshold,
                         {{"features", features},
                          {"protocol", toJson(model.protocol)},
                          {"ahi_threshold", model.ahiThreshold},
                          {"intercept", model.intercept}});
}

}
