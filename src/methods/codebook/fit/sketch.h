// A sketch stands for a signal in estimates: the wavelet coefficients of windows spread over it,
// or of all of a short one.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_SKETCH_H
#define ECGZ_METHODS_CODEBOOK_FIT_SKETCH_H

#include "methods/codebook/fit/cost.h"

enum {
    SKETCH_SIZE = 1 << 14 // At the most.
};

static inline size_t sketch_size(size_t count)
{
    return count < SKETCH_SIZE ? count : SKETCH_SIZE;
}

// How many coefficients of the signal each of the sketch's stands for.
static inline float sketch_expansion(size_t count)
{
    return (float)count / (float)sketch_size(count);
}

// `room` holds twice the sketch's size, and is what the result points into.
float_span sketch_samples(const vector_kernels *kernels, const int32_t *samples, size_t count,
                          float *room);
float_span sketch_signal(const vector_kernels *kernels, const float *signal, size_t count,
                         float *room);

#endif
