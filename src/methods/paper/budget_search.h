// How the rival methods meet an error budget: each has one knob, and this turns it.
#ifndef ECGZ_METHODS_PAPER_BUDGET_SEARCH_H
#define ECGZ_METHODS_PAPER_BUDGET_SEARCH_H

#include "methods/paper/tracks.h"

typedef struct {
    // Writes the whole track, taking one bit to be worth `bit_price` of squared error.
    void (*write)(void *context, double bit_price, field_stream *stream);
    void *context;
    track_decode *decode;
} rival;

// The squared error to stay within. A limit on the largest error is turned into one too.
double allowed_error(const track_job *job);

// About the price that the search will end at, for choices that are made once, before it.
double likely_bit_price(const track_job *job);

// The step that suits a price, for the coefficients of an orthonormal system.
double step_at_price(double bit_price);

// Fills `out` with the shortest stream found that decodes to within allowed_error, or failing
// that, with the one that comes nearest.
ecgz_status meet_budget(const track_job *job, const rival *method, byte_buffer *out,
                        ecgz_error *error);

#endif
