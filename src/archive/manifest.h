// What an archive says of the files that its samples came from.
#ifndef ECGZ_ARCHIVE_MANIFEST_H
#define ECGZ_ARCHIVE_MANIFEST_H

#include "container/writer.h"
#include "formats/format.h"

typedef struct {
    bool has_run; // Else it has no signals.
    uint64_t frame_count;
} listed_segment;

typedef struct {
    ecgz_file_format format;
    const char *name; // Of the main file; empty for a pipe.
    // Only some signals or times were stored, so the head is that of manifest_put_summary.
    bool is_part;
    byte_reader head;
    listed_segment *segments; // NULL unless the recording has segments.
    size_t segment_count;
} manifest;

ecgz_status manifest_write(container_writer *writer, const manifest *contents, ecgz_error *error);

// The archive must have one. What it points to is in `memory`.
ecgz_status manifest_read(ecgz_decoder *decoder, arena *memory, manifest *contents,
                          ecgz_error *error);

// Appends a recording's start and notes.
void manifest_put_summary(const recording *part, byte_buffer *head);

// Fills the start and the notes of `whole`, whose signals are known, from either kind of head.
ecgz_status manifest_describe(const manifest *contents, arena *memory, recording *whole,
                              ecgz_error *error);

#endif
