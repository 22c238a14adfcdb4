// What every step of fitting a group works with.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_WORKSHOP_H
#define ECGZ_METHODS_CODEBOOK_FIT_WORKSHOP_H

#include "methods/codebook/fit/cost.h"
#include "methods/codebook/fit/effort.h"
#include "methods/codebook/model/frame.h"

typedef struct {
    frame *shared;
    const effort *pace;
    const ecgz_options *options;
    quantizer_tools tools;
    const model_coder *fresh; // A coder that has learned nothing yet.
    model_coder *trial;
    float *sketch_room;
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

// Quantizes `coefficients` into a new plane that `memory` owns, and returns the cost of the error.
float quantize_plane(const workshop *shop, const float *coefficients, const wavelet_bands *bands,
                     float step, plane *result, arena *memory);

#endif
