// The samples of an open recording, whether in its own files or in an archive.
#ifndef ECGZ_ARCHIVE_SOURCE_H
#define ECGZ_ARCHIVE_SOURCE_H

#include "formats/format.h"

// Frames of one of the recording's parts, counted from its start.
typedef struct {
    size_t part;
    uint64_t first;
    uint64_t end;
} frame_request;

typedef struct source {
    ecgz_file_format format;
    const char *name; // Of the main file.
    const char *found;
    const input_list *inputs;
    recording whole;
    // For each signal, if some end before the last frame does; else NULL.
    const uint64_t *sample_counts;
    bool has_losses; // Some pieces are `lost`.

    // Lends at least the first frame asked for, until the next call. The part has signals, and the
    // frames lie within it. Asking again for frames of the last piece costs little.
    ecgz_status (*fetch)(struct source *self, frame_request request, const ecgz_piece **piece,
                         ecgz_error *error);
} source;

#endif
