// The 9/7 wavelet transform of a signal of any length, mirrored at its ends. It is nearly
// orthonormal, and exact in the decoder's sense.
#ifndef ECGZ_DSP_WAVELET_H
#define ECGZ_DSP_WAVELET_H

#include "dsp/vector.h"

enum {
    MAX_WAVELET_LEVELS = 30
};

// Band 0 is the approximation; then come the details, from the coarsest to the finest. Band b
// holds the coefficients from edge[b] up to edge[b + 1].
typedef struct {
    int count;
    size_t edge[MAX_WAVELET_LEVELS + 2];
} wavelet_bands;

// Halves `length` samples `levels` times, or until one is left.
wavelet_bands wavelet_bands_of(size_t length, int levels);

static inline size_t wavelet_length(const wavelet_bands *bands)
{
    return bands->edge[bands->count];
}

// `work` has room for half the samples, rounded up. It may be `signal`, which is then lost.
void wavelet_forward(const vector_kernels *kernels, const wavelet_bands *bands, const float *signal,
                     float *work, float *coefficients);

void wavelet_inverse(const vector_kernels *kernels, const wavelet_bands *bands,
                     const float *coefficients, float *signal);

#endif
