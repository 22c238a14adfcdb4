// The fields of the basic and aligned methods (Table II), and the samples that they stand for.
#ifndef ECGZ_METHODS_PAPER_RATIONAL_H
#define ECGZ_METHODS_PAPER_RATIONAL_H

#include "methods/paper/scale.h"
#include "methods/paper/segments.h"
#include "varpro/mt_search.h"

enum {
    ENDPOINT_BITS = 8,
    LAST_ENDPOINT = (1 << ENDPOINT_BITS) - 1,
    NORM_BITS = 8,
    LAST_NORM = (1 << NORM_BITS) - 1,
    NORM_STRIDE = SCALE_OCTAVE / 16, // Scale codes from one norm to the next.
};

// A sum of MT functions.
typedef struct {
    int norm; // 0 for no sum at all.
    mt_choice choice;
    polar_code coefficients[MT_MAX_COEFFICIENTS]; // Over the norm.
} rational_shape;

// A segment is the average beat if it is a beat, plus a line, plus a shape.
typedef struct {
    int first; // The line's endpoints.
    int last;
    rational_shape shape;
} rational_beat;

typedef struct {
    mt_space space;
    int pole_bits;
    int coefficient_bits;
    int64_t lowest_endpoint;
    uint64_t endpoint_range;
    int least_norm;        // A scale code.
    size_t average_length; // 0 in the basic method.
    rational_shape average;
} rational_header;

// All but the average beat, which the next function codes.
void code_rational_header(field_stream *stream, rational_header *header);
void code_average_beat(field_stream *stream, rational_header *header);
void code_rational_beat(field_stream *stream, const rational_header *header, rational_beat *beat);

static inline double endpoint_value(const rational_header *header, int endpoint)
{
    return (double)header->lowest_endpoint +
           (double)header->endpoint_range * endpoint / LAST_ENDPOINT;
}

static inline double norm_value(const rational_header *header, int norm)
{
    return scale_value(header->least_norm + norm * NORM_STRIDE);
}

mt_system system_of(const rational_header *header, const mt_choice *choice);

void synthesize_shape(const rational_header *header, const rational_shape *shape, double *values,
                      size_t count);

// Adds the line that runs from `first` at the first value to `last` at the last.
void add_line(double first, double last, double *values, size_t count);

#endif
