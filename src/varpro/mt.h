// Malmquist-Takenaka (MT) systems: orthonormal rational functions on the unit circle (the paper's
// section II-C4), and the signals that they span. A "pole" here is always an inverse pole, inside
// the unit disc.
#ifndef ECGZ_VARPRO_MT_H
#define ECGZ_VARPRO_MT_H

#include <stddef.h>
#include <stdint.h>

#include "dsp/complex_number.h"

enum {
    MT_MAX_POLES = 8,
    MT_MAX_COEFFICIENTS = 128,
};

// The vector m of Eq. 7: 1 to MT_MAX_POLES multiplicities, each at least 1, which add up to
// MT_MAX_COEFFICIENTS at the most.
typedef struct {
    uint8_t pole_count;
    uint8_t multiplicity[MT_MAX_POLES];
} mt_architecture;

typedef struct {
    mt_architecture architecture;
    complex_number poles[MT_MAX_POLES];
} mt_system;

static inline size_t mt_coefficient_count(const mt_architecture *architecture)
{
    size_t count = 0;
    for (size_t i = 0; i < architecture->pole_count; i++)
        count += architecture->multiplicity[i];
    return count;
}

// B(z, a) = (z - a) / (1 - conj(a) z), which maps the disc and the circle onto themselves.
static inline complex_number blaschke(complex_number z, complex_number pole)
{
    complex_number turned = complex_multiply(complex_conjugate(pole), z);
    return complex_divide(complex_subtract(z, pole), (complex_number){1 - turned.re, -turned.im});
}

// Writes the real part of the sum of coefficients[j] Phi_j(z) at z = exp(2 pi i n / count), for n
// from 0 to count - 1. The same bits on every platform.
void mt_synthesize(const mt_system *system, const complex_number *coefficients, double *samples,
                   size_t count);

#endif
