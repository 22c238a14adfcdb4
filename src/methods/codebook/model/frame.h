// What the leads of a group have in common.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_FRAME_H
#define ECGZ_METHODS_CODEBOOK_MODEL_FRAME_H

#include "methods/codebook/model/rhythm.h"
#include "methods/codebook/model/shifter.h"

enum {
    MAX_CELL_LENGTH = 512
};

typedef struct {
    size_t count; // Samples in each lead.
    double rate;
    wavelet_bands bands; // Of a whole lead.
    rhythm beats;
    shifter shifts;
    const vector_kernels *kernels;
} frame;

static inline void frame_init(frame *self, size_t count, double rate, ecgz_simd simd)
{
    *self = (frame){.count = count, .rate = rate, .kernels = vector_kernels_for(simd)};
    self->bands = wavelet_bands_of(count, deepest_levels(count));
    shifter_init(&self->shifts, simd);
}

// Slow changes are told for cells of time: a power of two of samples, near a third of a second.
static inline size_t cell_length(const frame *shared)
{
    size_t length = 2 * (size_t)VECTOR_LANES;
    while (length < MAX_CELL_LENGTH && 4 * (double)length < shared->rate)
        length *= 2;
    return length;
}

static inline size_t cell_count(const frame *shared)
{
    return (shared->count - 1) / cell_length(shared) + 1;
}

// The time of the first value in a beat's window.
static inline int32_t window_start(const rhythm *beats, size_t beat)
{
    return beats->times[beat] - (int32_t)beats->anchor * SUBSAMPLES;
}

#endif
