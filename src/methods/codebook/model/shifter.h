// Moves a beat between its own window and a signal, by any sixteenth of a sample.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_SHIFTER_H
#define ECGZ_METHODS_CODEBOOK_MODEL_SHIFTER_H

#include "dsp/vector.h"
#include "methods/codebook/plane/phase.h"

enum {
    SHAPE_MARGIN = 16, // Zeros before and after a shape that is to be placed.
};

typedef struct {
    const vector_kernels *kernels;
    float taps[SUBSAMPLES][FILTER_TAPS]; // For each delay, a windowed sinc.
} shifter;

// Samples `first` up to `first` + `count` of a signal; values[0] is the first.
typedef struct {
    float *values;
    ptrdiff_t first;
    size_t count;
} stretch;

void shifter_init(shifter *self, ecgz_simd simd);

// The whole samples in a time, which may be negative.
static inline ptrdiff_t sample_at(int32_t time)
{
    return (time - (time & (SUBSAMPLES - 1))) / SUBSAMPLES;
}

// Adds what falls within `target` of a shape whose first value belongs at `start` (in SUBSAMPLES).
void place_shape(const shifter *self, const float *shape, size_t length, int32_t start,
                 stretch target);

// The reverse: writes `length` values of `signal` from `start`. It reads FILTER_TAPS / 2 samples
// beyond both ends.
void lift_window(const shifter *self, const float *signal, int32_t start, size_t length,
                 float *window);

#endif
