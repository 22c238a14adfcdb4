// Where the residual's step is finer than elsewhere.
//
// The fewest bits for a given mean error would leave the largest errors on QRS complexes and in
// bursts of noise, which is where a reader looks hardest. Focus spends a few more bits there.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_FOCUS_H
#define ECGZ_METHODS_CODEBOOK_MODEL_FOCUS_H

#include "methods/codebook/model/frame.h"

enum {
    FOCUS_AN_OCTAVE = 8,
    MAX_FOCUS = 15,
};

// A focus of f multiplies the step by 2^(-f / FOCUS_AN_OCTAVE).
typedef struct {
    int at_beats;
    uint8_t *cells; // For each cell of time; NULL for all zeros.
} focus;

// From one coefficient or sample up to another.
typedef struct {
    size_t from, to;
} extent;

// The coefficients of a band after the first lie 2^level samples apart.
static inline int level_of(const frame *shared, int band)
{
    return CLAMP(shared->bands.count - band, 1, MAX_WAVELET_LEVELS);
}

// Coarser bands have no focus: their coefficients are too far apart.
int first_focused_band(const frame *shared);

// The samples around a QRS complex that have its focus in a band, short of the next beat's. In
// coarse bands they reach from the PR segment to the ST segment.
extent around_beat(const frame *shared, size_t beat, int band);

// The coefficients of a band, from first_focused_band on, that are centred on these samples.
static inline extent coefficients_at(const frame *shared, int band, extent samples)
{
    int level = level_of(shared, band);
    size_t half = (size_t)1 << (level - 1);
    const size_t *edge = shared->bands.edge + band;
    return (extent){MIN(edge[0] + ((samples.from + half - 1) >> level), edge[1]),
                    MIN(edge[0] + ((samples.to + half - 1) >> level), edge[1])};
}

void code_focus(model_coder *coder, const frame *shared, focus *self);

// Multiplies a lead's coefficients by the steps' factors, or with a `sign` of -1 divides them.
void apply_focus(const frame *shared, const focus *self, int sign, float *coefficients);

#endif
