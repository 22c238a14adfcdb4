// Quantizer steps and norms, stored on a scale that is close to logarithmic.
#ifndef ECGZ_METHODS_PAPER_SCALE_H
#define ECGZ_METHODS_PAPER_SCALE_H

#include <math.h>

#include "base/numbers.h"

enum {
    SCALE_BITS = 14,
    SCALE_OCTAVE = 256,     // Codes from one value to its double.
    SCALE_OCTAVE_OF_1 = 16, // Code 0 is 2^-16.
    LARGEST_SCALE_CODE = (1 << SCALE_BITS) - 1,
};

// Exact.
static inline double scale_value(int code)
{
    double octave = (double)((uint64_t)1 << code / SCALE_OCTAVE) / (1 << SCALE_OCTAVE_OF_1);
    return octave * (SCALE_OCTAVE + code % SCALE_OCTAVE) / SCALE_OCTAVE;
}

// The first code whose value is at least `value`, which is positive and finite; else the last.
static inline int scale_code(double value)
{
    int exponent;
    double above_octave = 2 * frexp(value, &exponent) - 1;
    int code =
        (exponent - 1 + SCALE_OCTAVE_OF_1) * SCALE_OCTAVE + (int)ceil(above_octave * SCALE_OCTAVE);
    return CLAMP(code, 0, LARGEST_SCALE_CODE);
}

// The nearest whole number of steps, kept small enough for any field.
static inline int64_t steps_in(double value, double step)
{
    double steps = CLAMP(value / step, -0x1p47, 0x1p47);
    return (int64_t)(steps + copysign(0.5, steps));
}

#endif
