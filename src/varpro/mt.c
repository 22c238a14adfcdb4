// With s = sqrt(1 - |a|^2), the factor s / (1 - conj(a) z) of an MT function equals
// (1 + conj(a) B(z, a)) / s. So an expansion is d_0 + B_0 (d_1 + B_1 (d_2 + ...)) in the Blaschke
// functions alone, and Horner's rule takes one complex multiply-add for each coefficient.
#include "varpro/mt.h"

#include <string.h>

#include "base/numbers.h"
#include "dsp/circle.h"

enum {
    RUN_LENGTH = 16 // Samples that are computed side by side.
};

typedef struct {
    double re[RUN_LENGTH];
    double im[RUN_LENGTH];
} run;

// Writes d_0 to d_N.
static void find_horner_terms(const mt_system *system, const complex_number *coefficients,
                              complex_number *terms)
{
    terms[0] = (complex_number){0, 0};
    for (size_t i = 0, j = 0; i < system->architecture.pole_count; i++) {
        double gain = 1 / sqrt(1 - complex_energy(system->poles[i]));
        for (size_t end = j + system->architecture.multiplicity[i]; j < end; j++) {
            complex_number scaled = complex_scale(gain, coefficients[j]);
            terms[j] = complex_add(terms[j], scaled);
            terms[j + 1] = complex_multiply(scaled, complex_conjugate(system->poles[i]));
        }
    }
}

static complex_number run_get(const run *values, size_t index)
{
    return (complex_number){values->re[index], values->im[index]};
}

static void run_set(run *values, size_t index, complex_number value)
{
    values->re[index] = value.re;
    values->im[index] = value.im;
}

static void sum_terms(const mt_system *system, const complex_number *terms, const run *points,
                      run *restrict sum)
{
    size_t next = mt_coefficient_count(&system->architecture);
    for (size_t n = 0; n < RUN_LENGTH; n++)
        run_set(sum, n, terms[next]);
    for (size_t i = system->architecture.pole_count; i-- > 0;) {
        run factor;
        for (size_t n = 0; n < RUN_LENGTH; n++)
            run_set(&factor, n, blaschke(run_get(points, n), system->poles[i]));
        for (size_t left = system->architecture.multiplicity[i]; left > 0; left--) {
            complex_number term = terms[--next];
#pragma GCC unroll 1 // Unrolled first, the loop would not be vectorized.
            for (size_t n = 0; n < RUN_LENGTH; n++)
                run_set(sum, n,
                        complex_add(complex_multiply(run_get(sum, n), run_get(&factor, n)), term));
        }
    }
}

void mt_synthesize(const mt_system *system, const complex_number *coefficients, double *samples,
                   size_t count)
{
    complex_number terms[MT_MAX_COEFFICIENTS + 1];
    find_horner_terms(system, coefficients, terms);

    run offsets;
    for (size_t n = 0; n < RUN_LENGTH; n++)
        run_set(&offsets, n, circle_point((double)n / (double)count));
    for (size_t first = 0; first < count; first += RUN_LENGTH) {
        complex_number start = circle_point((double)first / (double)count);
        run points;
        for (size_t n = 0; n < RUN_LENGTH; n++)
            run_set(&points, n, complex_multiply(start, run_get(&offsets, n)));
        run sum;
        sum_terms(system, terms, &points, &sum);
        memcpy(samples + first, sum.re, MIN(RUN_LENGTH, count - first) * sizeof *samples);
    }
}
