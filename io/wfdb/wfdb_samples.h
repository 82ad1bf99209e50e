#pragma once

#include "io/platform/mapped_file.h"
#include "io/wfdb/wfdb_header.h"

namespace somnopulse::io {

/// Whether a signal's storage format is one that is read: all of signal(5) but FLAC.
bool isReadableWfdbFormat(int format);

/// The whole frames in the file of `signal`, which is one of the header's.
std::size_t wfdbFramesOnDisk(const MappedFile& file, const WfdbHeader& header, const WfdbSignalHeader& signal);

/// Its first `frames` frames after the skew, which must be on disk.
std::shared_ptr<const SampleSource> wfdbSamples(std::shared_ptr<const MappedFile> file, const WfdbHeader& header,
                                                const WfdbSignalHeader& signal, std::size_t frames);

}
