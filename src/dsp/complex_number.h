// Complex arithmetic in a fixed order of + - * /, so that it is the same on every platform. C's
// own complex type leaves the order to the compiler and its run-time library.
#ifndef ECGZ_DSP_COMPLEX_NUMBER_H
#define ECGZ_DSP_COMPLEX_NUMBER_H

#include <math.h>

typedef struct {
    double re;
    double im;
} complex_number;

// From and to two neighbours in a list of real numbers.
static inline complex_number complex_load(const double *pair)
{
    return (complex_number){pair[0], pair[1]};
}

static inline void complex_store(double *pair, complex_number value)
{
    pair[0] = value.re;
    pair[1] = value.im;
}

static inline complex_number complex_add(complex_number a, complex_number b)
{
    return (complex_number){a.re + b.re, a.im + b.im};
}

static inline complex_number complex_subtract(complex_number a, complex_number b)
{
    return (complex_number){a.re - b.re, a.im - b.im};
}

static inline complex_number complex_scale(double factor, complex_number a)
{
    return (complex_number){factor * a.re, factor * a.im};
}

static inline complex_number complex_conjugate(complex_number a)
{
    return (complex_number){a.re, -a.im};
}

static inline complex_number complex_multiply(complex_number a, complex_number b)
{
    return (complex_number){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

// The squared magnitude.
static inline double complex_energy(complex_number a)
{
    return a.re * a.re + a.im * a.im;
}

static inline double complex_magnitude(complex_number a)
{
    return sqrt(complex_energy(a));
}

static inline complex_number complex_divide(complex_number a, complex_number b)
{
    return complex_scale(1 / complex_energy(b), complex_multiply(a, complex_conjugate(b)));
}

#endif
