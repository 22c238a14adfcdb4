// The widest vector of the instruction set that a file is compiled for. Each lane gets the result
// that scalar code would, so code whose lanes do not meet gives the same bits at any width.
#ifndef ECGZ_DSP_LANES_H
#define ECGZ_DSP_LANES_H

#include <stdint.h>
#include <string.h>

#include "dsp/rough.h"

#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif

// For the parts of an inner loop that must be compiled whole, to stay in registers and fold their
// constants. Sanitized builds go without, which would take minutes to compile.
#ifdef ECGZ_SANITIZE
#define INLINE static inline
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")
#endif

// Adding this to a float within +-2^22 rounds it to a whole number.
#define ROUNDER 0x1.8p23F

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));
typedef float quad __attribute__((vector_size(16)));
typedef int32_t quad_ints __attribute__((vector_size(16)));

static inline floats floats_at(const float *values)
{
    floats loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

static inline void floats_store(float *values, floats stored)
{
    memcpy(values, &stored, sizeof stored);
}

static inline ints ints_at(const int32_t *values)
{
    ints loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

static inline void ints_store(int32_t *values, ints stored)
{
    memcpy(values, &stored, sizeof stored);
}

static inline quad quad_at(const float *values)
{
    quad loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

static inline void quad_store(float *values, quad stored)
{
    memcpy(values, &stored, sizeof stored);
}

// `mask` is the result of a comparison.
static inline ints ints_choose(ints mask, ints if_set, ints otherwise)
{
    return (mask & if_set) | (~mask & otherwise);
}

static inline floats floats_choose(ints mask, floats if_set, floats otherwise)
{
    return (floats)ints_choose(mask, (ints)if_set, (ints)otherwise);
}

static inline floats floats_least(floats a, floats b)
{
    return floats_choose(a < b, a, b);
}

// As rough_log2.
static inline floats floats_log2(floats values)
{
    return __builtin_convertvector((ints)values - BITS_OF_ONE, floats) * 0x1p-23F;
}

static inline floats floats_abs(floats values)
{
    return (floats)((ints)values & INT32_MAX);
}

static inline quad quad_abs(quad values)
{
    return (quad)((quad_ints)values & INT32_MAX);
}

// Negative values become 0.
static inline floats floats_rectify(floats values)
{
    return (floats)((ints)values & (values > 0));
}

static inline float quad_sum(quad values)
{
    return (values[0] + values[2]) + (values[1] + values[3]);
}

// Adds up 16 numbers by folding their halves onto each other, in the same order at any width.
static inline float sum_of_sixteen(const floats parts[16 / LANES])
{
#if LANES == 4
    return quad_sum((parts[0] + parts[2]) + (parts[1] + parts[3]));
#else
    typedef float octet __attribute__((vector_size(32)));
    octet halves[2];
    quad quarters[2];
    memcpy(halves, parts, sizeof halves);
    octet folded = halves[0] + halves[1];
    memcpy(quarters, &folded, sizeof quarters);
    return quad_sum(quarters[0] + quarters[1]);
#endif
}

#endif
