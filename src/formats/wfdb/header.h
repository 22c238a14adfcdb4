// The text of a WFDB header, taken apart.
#ifndef ECGZ_FORMATS_WFDB_HEADER_H
#define ECGZ_FORMATS_WFDB_HEADER_H

#include "formats/wfdb/signal_line.h"

#define DEFAULT_RATE 250.0 // In Hz, for a header that gives none.

enum {
    MAX_HEADER_SIZE = 1 << 22,
    MAX_HEADER_LINE = 1 << 16,
    MAX_SEGMENTS = 1 << 16,
};

typedef struct {
    span name; // "~" for a gap.
    uint64_t frame_count;
} segment_line;

typedef struct {
    span text;
    span name, count_text, rate_text, length_text;
    double frame_rate;
    uint64_t frame_count; // 0 if it is not given.
    ecgz_start start;
    const char *notes; // The comments in UTF-8, each ended by '\n'.

    signal_line *signals;
    size_t signal_count;    // 0 if there are segments.
    segment_line *segments; // NULL unless this is a multi-segment record.
    size_t segment_count;
} wfdb_header;

// Warns, naming `path`, through `options`, which may be NULL. Errors give the line but not the
// file.
ecgz_status header_parse(span text, const char *path, const ecgz_file_options *options,
                         arena *memory, wfdb_header *header, ecgz_error *error);

// Reads a file into `memory` and parses it.
ecgz_status header_load(input_list *inputs, const char *path, const ecgz_file_options *options,
                        arena *memory, wfdb_header *header, ecgz_error *error);

#endif
