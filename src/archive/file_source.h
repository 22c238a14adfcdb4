// A recording in its own files, read through its format.
#ifndef ECGZ_ARCHIVE_FILE_SOURCE_H
#define ECGZ_ARCHIVE_FILE_SOURCE_H

#include "archive/locate.h"
#include "archive/source.h"

// Start from {0}.
typedef struct {
    source lent; // First, so that a pointer to it is one to the whole.
    const file_format *format;
    format_reader reader; // For a caller that does not fetch to read from.

    // Formats only read forward, so going back opens the files again.
    format_reader again;
    ecgz_file_options quiet;
    format_reader *active;

    size_t part;
    uint64_t held_first;
    size_t held_count;
    size_t capacity;
    arena part_memory;
    int32_t **held;
    const int32_t **samples;
    size_t *counts;
    ecgz_piece piece;
    byte_buffer side;
} file_source;

// Borrows the input's path and neighbours, and the options. `coding` is NULL if only the samples
// are wanted. Close it even on failure.
ecgz_status file_source_open(file_source *self, const located *input,
                             const ecgz_file_options *options, const ecgz_options *coding,
                             ecgz_error *error);

void file_source_close(file_source *self);

#endif
