#include "io/study/sources.h"

#include "io/import/open_study.h"
#include "io/qt_text.h"

#include <QCoreApplication>
#include <QCryptographicHash>
#include <QDir>
#include <QFile>

#include <algorithm>

namespace somnopulse::io {
namespace {

struct SourceText {
    Q_DECLARE_TR_FUNCTIONS(SourceText)
};

void checksum(SourceFile& source, const Progress& progress) {
    QFile file(source.path);
    QCryptographicHash hash(QCryptographicHash::Sha256);
    file.open(QIODevice::ReadOnly);
    source.bytes = file.size();
    while (file.error() == QFile::NoError && !file.atEnd()) {
        progress.report(static_cast<double>(file.pos()) / static_cast<double>(source.bytes + 1), "Checking the files");
        const QByteArray block = file.read(1 << 20);
        if (block.isEmpty())
            break;
        hash.addData(block);
    }
    if (file.error() != QFile::NoError)
        throw FileError(source.path, SourceText::tr("cannot be read (%1).").arg(file.errorString()));
    source.sha256 = QString::fromLatin1(hash.result().toHex());
}

void moveSource(StudyFile& study, SourceFile& source, const QString& to) {
    // Import choices go by file name, so they must follow a file that was renamed.
    if (auto choices = study.importOptions.files.extract(QFileInfo(source.path).fileName())) {
        choices.key() = QFileInfo(to).fileName();
        study.importOptions.files.insert(std::move(choices));
    }
    source.path = QFileInfo(to).absoluteFilePath();
}

}

std::vector<SourceFile> sourcesOf(const Study& study) {
    std::vector<SourceFile> sources;
    const auto add = [&](const QFileInfo& file, bool companion) {
        if (std::ranges::count(sources, file.absoluteFilePath(), &SourceFile::path) == 0)
            sources.push_back({.path = file.absoluteFilePath(), .bytes = file.size(), .companion = companion});
    };
    for (const Source& source : study.sources)
        add(QFileInfo(toQString(source.path)), false);
    for (const Source& source : study.sources) {
        const QFileInfo header(toQString(source.path));
        const QFileInfo samples(header.dir(), header.completeBaseName() + ".dat");
        if (header.suffix() == "hea" && samples.exists())
            add(samples, true);
    }
    return sources;
}

std::vector<SourceFile> withChecksums(std::vector<SourceFile> sources, const Progress& progress) {
    const auto count = static_cast<double>(sources.size());
    for (std::size_t i = 0; i < sources.size(); ++i)
        checksum(sources[i], progress.part(static_cast<double>(i) / count, static_cast<double>(i + 1) / count));
    return sources;
}

std::vector<std::string> changedSources(const std::vector<SourceFile>& saved, const std::vector<SourceFile>& now) {
    std::vector<std::string> warnings;
    for (const SourceFile& before : saved) {
        const auto after = std::ranges::find(now, before.path, &SourceFile::path);
        if (after == now.end() ||
            (after->bytes == before.bytes && (before.sha256.isEmpty() || after->sha256 == before.sha256)))
            continue;
        warnings.push_back(
            SourceText::tr("%1 has changed since the study was saved. The edits were made on the earlier "
                           "file: check that they still fit.")
                .arg(QFileInfo(before.path).fileName())
                .toStdString());
    }
    return warnings;
}

QString missingSource(const StudyFile& study) {
    const auto missing =
        std::ranges::find_if(study.sources, [](const SourceFile& source) { return !QFileInfo::exists(source.path); });
    return missing == study.sources.end() ? QString() : missing->path;
}

void relink(StudyFile& study, const QString& from, const QString& to) {
    const QDir oldFolder = QFileInfo(from).dir();
    const QDir newFolder = QFileInfo(to).dir();
    for (SourceFile& source : study.sources) {
        const QString moved = QDir::cleanPath(newFolder.absoluteFilePath(oldFolder.relativeFilePath(source.path)));
        if (source.path == from)
            moveSource(study, source, to);
        else if (!QFileInfo::exists(source.path) && QFileInfo::exists(moved))
            moveSource(study, source, moved);
    }
}

QStringList sourcePaths(const StudyFile& study) {
    QStringList paths;
    for (const SourceFile& source : study.sources) {
        if (!source.companion)
            paths << source.path;
    }
    return paths;
}

OpenedStudy openStudyFile(const QString& path, const Progress& progress) {
    OpenedStudy opened{.file = readStudyFile(path)};
    if (const QString missing = missingSource(opened.file); !missing.isEmpty()) {
        throw FileError(path,
                        SourceText::tr("its source %1 is missing. Put it back, or open the study in the window to "
                                       "say where it is now.")
                            .arg(QDir::toNativeSeparators(missing)));
    }
    opened.study = openStudy(sourcePaths(opened.file), opened.file.importOptions, progress.part(0, 0.5));
    opened.study.name = QFileInfo(path).completeBaseName().toStdString();
    for (std::string& warning :
         changedSources(opened.file.sources, withChecksums(opened.file.sources, progress.part(0.5, 1))))
        opened.study.warnings.push_back(std::move(warning));
    return opened;
}

}
