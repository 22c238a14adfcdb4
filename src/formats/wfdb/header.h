// The text of a WFDB header, taken apart.
#ifndef ECGZ_FORMATS_WFDB_HEADER_H
#define ECGZ_FORMATS_WFDB_HEADER_H

#include "base/numbers.h"
#include "formats/format.h"
#include "formats/packing.h"
#include "formats/span.h"

#define DEFAULT_RATE 250.0 // In Hz, for a header that gives none.

enum {
    MAX_HEADER_SIZE = 1 << 22,
    MAX_HEADER_LINE = 1 << 16,
    MAX_SEGMENTS = 1 << 16,
};

typedef enum {
    STORED_NOWHERE, // Format 0: the signal has no samples.
    STORED_PACKED,
    STORED_DIFFERENCES,
    STORED_FLAC,
} storage_kind;

typedef struct {
    int number;
    storage_kind kind;
    int bits;              // Of a sample. The lowest code marks an invalid one.
    const packing *layout; // NULL for FLAC.
} sample_format;

// NULL if WFDB has no such format.
const sample_format *sample_format_find(int number);

static inline int32_t sample_format_highest(const sample_format *format)
{
    return (int32_t)((UINT32_C(1) << (format->bits - 1)) - 1);
}

static inline int32_t sample_format_invalid(const sample_format *format)
{
    return -sample_format_highest(format) - 1;
}

// Spans point into the header's text. That of a field that is left out is empty.
typedef struct {
    span line; // With its line end.
    span file, gain_text, baseline_text, units, first_text, checksum_text, label;

    const sample_format *format;
    uint32_t frame_samples;
    uint32_t skew;
    uint64_t offset;
    double gain;
    double baseline;
    double resolution; // 0 if it is not given.
    double zero;
    double first;
    double checksum;
} signal_line;

static inline int32_t signal_line_first(const signal_line *line)
{
    return (int32_t)CLAMP(line->first, INT32_MIN, INT32_MAX);
}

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

// A copy in UTF-8 of text that is either that or Latin-1, without control bytes, and of at most
// `limit` bytes.
char *header_text_copy(arena *memory, span text, size_t limit);

#endif
