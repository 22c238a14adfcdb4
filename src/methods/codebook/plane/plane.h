// A plane is a quantized signal: its wavelet coefficients, as whole multiples of a step.
// Shapes, weights, envelopes and residuals are all stored as planes.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_PLANE_H
#define ECGZ_METHODS_CODEBOOK_PLANE_PLANE_H

#include <stdbool.h>

#include "base/arena.h"
#include "dsp/rough.h"
#include "dsp/wavelet.h"

enum {
    STEPS_PER_OCTAVE = 16,
    MIN_STEP_CODE = -4 * STEPS_PER_OCTAVE,
    MAX_STEP_CODE = 36 * STEPS_PER_OCTAVE,
    MAX_PLANE_VALUE = 1 << 23, // Floats hold every whole number up to here.
};

typedef struct {
    wavelet_bands bands;
    float *values; // Whole numbers that follow the trellis (trellis.h).
} plane;

// A plane of zeros. False if memory runs out.
static inline bool plane_init(plane *self, size_t length, int levels, arena *memory)
{
    self->bands = wavelet_bands_of(length, levels);
    self->values = arena_alloc(memory, length, sizeof *self->values);
    return self->values != NULL;
}

static inline size_t plane_length(const plane *self)
{
    return wavelet_length(&self->bands);
}

static inline size_t count_filled(const float *values, size_t count)
{
    uint32_t filled = 0;
    for (size_t i = 0; i < count; i++)
        filled += values[i] != 0;
    return filled;
}

// Whether any of the values is other than zero. It stops at the first.
static inline bool any_filled(const float *values, size_t count)
{
    const size_t stretch = 256;
    for (size_t first = 0; first < count; first += stretch)
        if (count_filled(values + first, count - first < stretch ? count - first : stretch) > 0)
            return true;
    return false;
}

static inline bool plane_is_empty(const plane *self)
{
    return !self->values || !any_filled(self->values, plane_length(self));
}

// The wavelet levels that leave from 3 to 4 coefficients in the approximation.
static inline int deepest_levels(size_t length)
{
    int levels = 0;
    while (length > (size_t)4 << levels)
        levels++;
    return levels;
}

static inline float step_of(int code)
{
    return rough_exp2((float)code / STEPS_PER_OCTAVE);
}

#endif
