// Quick estimates of what wavelet coefficients will cost, for the encoder's decisions.
//
// A cost is in bits, and includes the error: at a step of 1, a squared error of BIT_ERROR is worth
// one bit. A part of the model is kept if it lowers the cost.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_COST_H
#define ECGZ_METHODS_CODEBOOK_FIT_COST_H

#include "methods/codebook/plane/quantizer.h"

// The slope of the rate-distortion curve: 2 ln 2 times the water level.
#define BIT_ERROR (1.386F * WATER_LEVEL)

typedef struct {
    const float *values;
    size_t count;
} float_span;

float likely_cost(const vector_kernels *kernels, const float *coefficients, size_t count,
                  float step);

// The squared error that quantizing at `step`, which may be infinite, leaves in all `parts`.
double likely_error(const vector_kernels *kernels, const float_span *parts, size_t part_count,
                    float step);

// The inverse of that; INFINITY if the parts hold no more than `squared_error` in all.
float likely_step(const vector_kernels *kernels, const float_span *parts, size_t part_count,
                  double squared_error);

// About the median of `count` values, at least 1.
float typical_of(const float *values, size_t count);

#endif
