// Prediction between leads: a weighted sum of the wavelet coefficients of the leads before.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_MIX_H
#define ECGZ_METHODS_CODEBOOK_MODEL_MIX_H

#include "methods/codebook/model/frame.h"

enum {
    MAX_SOURCES = 15,
    MAX_MIX_SHIFT = 20,
    MAX_MIX_WEIGHT = 1 << 20,
    MIX_ZONES = 4, // Of frequency. A lead's variation has a mix for each.
};

// Source s is the lead s + 1 before this one, and counts weights[s] / 2^shift times.
typedef struct {
    int32_t shift;
    int32_t weights[MAX_SOURCES];
} mix;

typedef struct {
    const float *coefficients[MAX_SOURCES]; // NULL stands for zeros.
    size_t count;
} mix_sources;

bool mix_is_empty(const mix *self);

static inline bool mixes_match(const mix *a, const mix *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static inline float mix_gain(const mix *self, size_t source)
{
    return (float)self->weights[source] * rough_exp2((float)-self->shift);
}

// The index of a zone's first coefficient, from the lowest zone up to MIX_ZONES for the end.
size_t zone_edge(const frame *shared, int zone);

// Adds `sign` times the mix to coefficients `first` up to `end`.
void add_mix(const frame *shared, const mix *self, const mix_sources *sources, float sign,
             size_t first, size_t end, float *coefficients);

// `previous` is the mix that this one is most likely to repeat.
void code_mix(model_coder *coder, size_t source_count, const mix *previous, mix *self);

#endif
