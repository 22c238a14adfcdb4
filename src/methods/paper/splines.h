// The fields of the bspline method: each segment is one cubic spline with its knots on samples.
#ifndef ECGZ_METHODS_PAPER_SPLINES_H
#define ECGZ_METHODS_PAPER_SPLINES_H

#include "methods/paper/scale.h"
#include "methods/paper/segments.h"

enum {
    SPLINE_DEGREE = 3,
    SPLINE_ORDER = SPLINE_DEGREE + 1,
};

// A segment with fewer samples than a cubic has coefficients is the start of a longer spline.
static inline size_t spline_length(size_t sample_count)
{
    return MAX(sample_count, SPLINE_ORDER);
}

typedef struct {
    size_t length; // In samples; at least SPLINE_ORDER.
    size_t count;  // Of coefficients: SPLINE_ORDER more than the inner knots, up to `length`.
    // SPLINE_ORDER times 0, the inner knots rising, and SPLINE_ORDER times length - 1.
    double *knots;
    double *coefficients;
} spline;

// With room for a segment of `longest` samples. A failure shows in the arena.
spline spline_new(arena *owner, size_t longest);

// Sets the knots at both ends, from the length and the count.
void spline_clamp(spline *curve);

// The samples from knot `span` to the next, where the B-splines span - SPLINE_DEGREE to `span` do
// not vanish, end before this one. Spans run from SPLINE_DEGREE to count - 1.
static inline int spline_span_end(const spline *curve, size_t span)
{
    return span + 1 < curve->count ? (int)curve->knots[span + 1] : (int)curve->length;
}

// What the splines of a track are coded with.
typedef struct {
    int step_code;
    int64_t lowest;   // Of the last spline's coefficients, in steps.
    uint64_t *fields; // Room for a spline's coefficients.
} spline_coder;

void code_spline_header(field_stream *stream, spline_coder *coder);

// The curve's length is given. A writer's coefficients are whole numbers of steps, and so are a
// reader's.
void code_spline(field_stream *stream, spline_coder *coder, spline *curve);

track_decode decode_spline_track;

#endif
