// Arithmetic on vectors from the origin of the Poincare disc (section IV-B). It has no branches and
// no calls to libm, so loops over it vectorize, and a swarm flies the same way on every platform.
#ifndef ECGZ_VARPRO_HYPERBOLIC_H
#define ECGZ_VARPRO_HYPERBOLIC_H

#include <float.h>
#include <stdint.h>

#include "dsp/complex_number.h"

// It does not commute: (y - x) + x is y, so a point x moves by v to hyperbolic_add(v, x).
static inline complex_number hyperbolic_add(complex_number a, complex_number b)
{
    complex_number cross = complex_multiply(a, complex_conjugate(b));
    return complex_divide(complex_add(a, b), (complex_number){1 + cross.re, cross.im});
}

static inline complex_number hyperbolic_subtract(complex_number a, complex_number b)
{
    return hyperbolic_add(a, complex_scale(-1, b));
}

typedef union {
    double value;
    uint64_t bits;
} double_bits;

#define LN_2 0.69314718055994531
// A whole number added to this lands in the low bits of the sum.
#define WHOLE_NUMBER_SHIFT 0x1.8p52

// Of a positive normal number, to within 1e-7.
static inline double quick_log2(double value)
{
    const double_bits shift = {WHOLE_NUMBER_SHIFT};
    const double_bits root_half = {0.70710678118654752};
    double_bits mantissa = {value};
    uint64_t exponent = ((mantissa.bits - root_half.bits + (1023ULL << 52)) >> 52) - 1023;
    mantissa.bits -= exponent << 52;
    double ratio = (mantissa.value - 1) / (mantissa.value + 1);
    double square = ratio * ratio;
    double series = 1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7)));
    double whole = (double_bits){.bits = shift.bits + exponent}.value - shift.value;
    return whole + ratio * series * (2 / LN_2);
}

// For powers within +-1000, to within 2e-7 of the result.
static inline double quick_exp2(double power)
{
    double_bits whole = {power + WHOLE_NUMBER_SHIFT};
    double x = (power - (whole.value - WHOLE_NUMBER_SHIFT)) * LN_2;
    double high_terms = 1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720)));
    double_bits result = {1 + x * (1 + x * (0.5 + x * high_terms))};
    result.bits += whole.bits << 52;
    return result.value;
}

// Eq. 14: the length r becomes tanh(factor artanh r), to about six decimals. That is
// (1 - q) / (1 + q), where q is (1 - r) / (1 + r) to the power of the factor.
static inline complex_number hyperbolic_scale(double factor, complex_number vector)
{
    double length = complex_magnitude(vector);
    double q = quick_exp2(factor * quick_log2((1 - length) / (1 + length)));
    return complex_scale((1 - q) / ((1 + q) * length + DBL_MIN), vector);
}

// Shortens a vector to at most `longest`.
static inline complex_number disc_limit(complex_number vector, double longest)
{
    double length = complex_magnitude(vector);
    return complex_scale(longest / (length > longest ? length : longest), vector);
}

#endif
