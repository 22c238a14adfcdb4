// What every step of fitting a group works with, and the prices that its decisions rest on.
//
// A cost is in bits, and includes the error: at a step of 1, a squared error of BIT_ERROR is worth
// one bit. A model part is kept if it lowers the cost.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_WORKSHOP_H
#define ECGZ_METHODS_CODEBOOK_FIT_WORKSHOP_H

#include "methods/codebook/fit/effort.h"
#include "methods/codebook/model/frame.h"
#include "methods/codebook/plane/quantizer.h"

// The slope of the rate-distortion curve: 2 ln 2 times the water level.
#define BIT_ERROR (1.386F * WATER_LEVEL)

typedef struct {
    frame *shared;
    const effort *pace;
    const ecgz_options *options;
    quantizer_tools tools;
    const model_coder *fresh; // A coder that has learned nothing yet.
    model_coder *trial;
    arena *memory; // Owns the model. A step that runs out of other memory sets its `failed`.
} workshop;

// A coder that only counts bits. It is good until the next call.
model_coder *trial_coder(const workshop *shop);

static inline float trial_bits(const workshop *shop)
{
    return (float)range_coder_bits(&shop->trial->range);
}

// Frees a step's own memory, and passes on its failure.
static inline void release(const workshop *shop, arena *scratch)
{
    shop->memory->failed |= scratch->failed;
    arena_free(scratch);
}

// About what wavelet coefficients would cost at `step`.
float likely_cost(const workshop *shop, const float *coefficients, size_t count, float step);

typedef struct {
    const float *values;
    size_t count;
} float_span;

// About the step at which the coefficients of `parts` would be left with `squared_error`;
// INFINITY if they have no more than that in all.
float likely_step(const workshop *shop, const float_span *parts, size_t part_count,
                  double squared_error);

// Quantizes `coefficients` into a new plane that `memory` owns, and returns the cost of the error.
float quantize_plane(const workshop *shop, const float *coefficients, const wavelet_bands *bands,
                     float step, plane *result, arena *memory);

// The middle of `count` values, at least 1, which it puts in order.
float median_of(float *values, size_t count);

#endif
