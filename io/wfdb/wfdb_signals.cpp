#include "io/file_error.h"
#include "io/import/channel_roles.h"
#include "io/platform/mapped_file.h"
#include "io/read_limits.h"
#include "io/text/cells.h"
#include "io/text/translate.h"
#include "io/wfdb/wfdb_header.h"
#include "io/wfdb/wfdb_reader.h"

#include <QDir>
#include <QFileInfo>

#include <cstdint>
#include <limits>

namespace somnopulse::io {
namespace {

/// 0 for a format that is not read.
int bitsOfFormat(int format) {
    switch (format) {
    case 80:
        return 8;
    case 212:
        return 12;
    case 16:
    case 61:
    case 160:
        return 16;
    case 24:
    case 32:
        return format;
    default:
        return 0;
    }
}

/// Sample `index` of a file's stream, as signal(5) defines each format.
std::int64_t storedSample(const std::uint8_t* data, int format, std::size_t index) {
    const int bits = bitsOfFormat(format);
    std::int64_t raw = 0;
    if (format == 212) {
        const std::uint8_t* pair = data + index / 2 * 3;
        raw = index % 2 == 0 ? (pair[1] & 0x0F) << 8 | pair[0] : (pair[1] & 0xF0) << 4 | pair[2];
    } else {
        const int width = bits / 8;
        for (int i = 0; i < width; ++i)
            raw = raw << 8 | data[index * width + (format == 61 ? i : width - 1 - i)];
    }
    const std::int64_t half = std::int64_t{1} << (bits - 1);
    return (format == 80 || format == 160 ? raw : raw ^ half) - half;
}

/// Where a signal's samples lie among those of the signals that share its file.
struct FramePlace {
    std::size_t before = 0;
    std::size_t total = 0;
};

class WfdbSamples final : public SampleSource {
public:
    WfdbSamples(std::shared_ptr<const MappedFile> file, WfdbSignalHeader signal, FramePlace place, std::size_t frames)
        : file_(std::move(file)), signal_(std::move(signal)), place_(place), frames_(frames) {}

    std::size_t size() const override { return frames_ * signal_.samplesPerFrame; }

    void read(std::size_t first, std::span<float> out) const override {
        const std::int64_t invalid = -(std::int64_t{1} << (bitsOfFormat(signal_.format) - 1));
        file_->read([&](std::string_view bytes) {
            const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data()) + signal_.offsetBytes;
            std::size_t frame = first / signal_.samplesPerFrame + signal_.skewFrames;
            std::size_t within = first % signal_.samplesPerFrame;
            for (float& value : out) {
                const std::int64_t stored =
                    storedSample(data, signal_.format, frame * place_.total + place_.before + within);
                value = stored == invalid
                            ? std::numeric_limits<float>::quiet_NaN()
                            : static_cast<float>((static_cast<double>(stored) - signal_.baseline) / signal_.gain);
                if (++within == signal_.samplesPerFrame) {
                    within = 0;
                    ++frame;
                }
            }
        });
    }

private:
    std::shared_ptr<const MappedFile> file_;
    WfdbSignalHeader signal_;
    FramePlace place_;
    std::size_t frames_;
};

FramePlace placeInFrame(const WfdbHeader& header, const WfdbSignalHeader& signal) {
    FramePlace place;
    for (const WfdbSignalHeader& other : header.signals) {
        if (&other == &signal)
            place.before = place.total;
        if (other.fileName == signal.fileName)
            place.total += other.samplesPerFrame;
    }
    return place;
}

}

FileContent readWfdbSignals(const ReadRequest& request) {
    const WfdbHeader header = readWfdbHeader(request.path);
    FileContent content{.recording = {.format = "WFDB record",
                                      .start = header.start,
                                      .durationS = static_cast<double>(header.frames) / header.frameHz,
                                      .subject = header.subject,
                                      .simulated = header.simulated},
                        .partOfPsg = true};
    Recording& recording = content.recording;
    std::map<QString, std::shared_ptr<const MappedFile>> files;
    for (const WfdbSignalHeader& source : header.signals) {
        // Only the header's own folder is searched, whatever path the header gives.
        const QFileInfo data(QFileInfo(request.path).dir().filePath(QFileInfo(source.fileName).fileName()));
        if (source.format == 0 || !data.isFile()) {
            content.warn(tr("The signal file is missing, so there is no signal %1.").arg(inQuotes(source.label)));
            continue;
        }
        const double rateHz = header.frameHz * static_cast<double>(source.samplesPerFrame);
        const auto bits = static_cast<std::size_t>(bitsOfFormat(source.format));
        if (bits == 0 || rateHz > limits::rateHz) {
            throw FileError(request.path,
                            tr("signal %1 is in format %2 at %3 Hz. Formats 16, 24, 32, 61, 80, 160 and 212 "
                               "are read, up to 100 kHz; convert it with WFDB's xform.")
                                .arg(inQuotes(source.label), QString::number(source.format), QString::number(rateHz)));
        }
        auto& file = files[data.filePath()];
        if (!file)
            file = std::make_shared<const MappedFile>(data.filePath());

        const FramePlace place = placeInFrame(header, source);
        const std::size_t onDisk = (file->size() - std::min(file->size(), source.offsetBytes)) * 8 / bits / place.total;
        if (onDisk < header.frames)
            content.warn(tr("The signal file holds %1 of the %2 samples that the header promises.")
                             .arg(onDisk)
                             .arg(header.frames));
        const std::size_t usable = onDisk - std::min(onDisk, source.skewFrames);
        const std::size_t frames = header.frames == 0 ? usable : std::min(usable, header.frames);
        Signal signal{.label = source.label,
                      .unit = source.unit,
                      .rateHz = rateHz,
                      .samples = std::make_shared<WfdbSamples>(file, source, place, frames)};
        if (frames > 0)
            signal.segments.push_back({0, 0, signal.samples->size()});
        checkTime(request.path, signal.span().endS, tr("the record's length"));
        recording.durationS = std::max(recording.signals.empty() ? 0 : recording.durationS, signal.span().endS);
        recording.signals.push_back(std::move(signal));
    }
    assignRoles(recording.signals, request.options);
    return content;
}

}
