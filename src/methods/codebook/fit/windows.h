// A signal as the shapes see it: high-passed, and cut into the beats' windows.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_WINDOWS_H
#define ECGZ_METHODS_CODEBOOK_FIT_WINDOWS_H

#include "methods/codebook/fit/workshop.h"

// The part of a window that belongs to its own beat rather than to a neighbour.
typedef struct {
    size_t from, to;
} beat_share;

// Room for a signal, with zeros around it for every window to reach into. NULL if memory runs out.
float *new_padded(const frame *shared, arena *memory);

// Applies the filter of leak_of. `filtered` is from new_padded.
void filter_signal(const frame *shared, const float *signal, float *filtered);

beat_share share_of(const frame *shared, size_t beat);

// Writes a weight for each place in a window: 1 within the share, falling to 0 around its ends.
void share_weights(const frame *shared, size_t beat, float *weights);

// `count` is a multiple of VECTOR_LANES.
void remove_mean(float *values, size_t count);

// A weight for a window that keeps the wildest from ruling a fit.
static inline float trust_in(float energy, float usual_energy)
{
    return energy > usual_energy ? usual_energy / energy : 1;
}

#endif
