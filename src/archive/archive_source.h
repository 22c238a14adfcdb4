// The recording that an archive holds.
#ifndef ECGZ_ARCHIVE_ARCHIVE_SOURCE_H
#define ECGZ_ARCHIVE_ARCHIVE_SOURCE_H

#include "archive/manifest.h"
#include "archive/source.h"

// Start from {0}.
typedef struct {
    source lent;          // First, so that a pointer to it is one to the whole.
    bool decoder_reports; // Set before opening, to have the decoder report progress itself.
    ecgz_decoder *decoder;
    manifest manifest; // Its format is ECGZ_FILE_NONE if the archive has none, or has lost it.
    bool lacks_layout; // Salvage did not find all that the manifest lists.
    size_t *run_of;    // For each part that has signals.
    byte_buffer gaps;  // Of doubles, as in ecgz_result.
    input_list inputs;
    arena memory;
} archive_source;

// `path` may be a pipe, or "-" for standard input. Close it even on failure.
ecgz_status archive_source_open(archive_source *self, const char *path,
                                const ecgz_file_options *options, ecgz_error *error);

void archive_source_close(archive_source *self);

#endif
