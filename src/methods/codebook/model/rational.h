// A shape as an expansion in a Malmquist-Takenaka system (the paper's Eq. 8).
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_RATIONAL_H
#define ECGZ_METHODS_CODEBOOK_MODEL_RATIONAL_H

#include "dsp/circle.h"
#include "methods/codebook/model/model_coder.h"
#include "varpro/mt.h"

enum {
    SHAPE_POLE_BITS = 6, // For each of the angle and the radius.
};

typedef struct {
    mt_architecture architecture; // No poles if the shape is not rational.
    polar_code poles[MT_MAX_POLES];
    plane coefficients; // Real and imaginary parts in turn, in one band.
} rational_shape;

static inline bool is_rational(const rational_shape *self)
{
    return self->architecture.pole_count > 0;
}

mt_system rational_system(const rational_shape *self);

// For a shape that is rational.
void code_rational(model_coder *coder, rational_shape *self);

// Adds the shape to `values`, scaled so that its coefficients' errors count as those of wavelet
// coefficients at `step` do. `work` holds `length` numbers.
void add_rational(const rational_shape *self, float step, size_t length, double *work,
                  float *values);

#endif
