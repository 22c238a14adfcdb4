// Small arithmetic that every layer needs.
#ifndef ECGZ_BASE_NUMBERS_H
#define ECGZ_BASE_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

#define PI 3.14159265358979323846

// These evaluate their arguments more than once.
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
// NaN gives `low`.
#define CLAMP(value, low, high) ((value) > (low) ? MIN(value, high) : (low))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// The bits needed to write `value`: 0 for 0.
static inline int bit_length(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

static inline void fill_samples(int32_t *samples, size_t count, int32_t value)
{
    for (size_t i = 0; i < count; i++)
        samples[i] = value;
}

// The greatest that both have; the other number if one is 0.
static inline uint64_t greatest_divisor(uint64_t a, uint64_t b)
{
    while (a > 0) {
        uint64_t rest = b % a;
        b = a;
        a = rest;
    }
    return b;
}

#endif
