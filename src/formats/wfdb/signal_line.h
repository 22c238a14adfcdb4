// The line of a WFDB header that describes one signal.
#ifndef ECGZ_FORMATS_WFDB_SIGNAL_LINE_H
#define ECGZ_FORMATS_WFDB_SIGNAL_LINE_H

#include "formats/wfdb/parser.h"
#include "formats/wfdb/sample_format.h"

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

// Takes the rest of the parser's line.
ecgz_status signal_line_parse(parser *in, signal_line *signal);

#endif
