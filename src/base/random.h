// Seeded random numbers (SplitMix64), the same on every platform.
#ifndef ECGZ_BASE_RANDOM_H
#define ECGZ_BASE_RANDOM_H

#include <stdint.h>

// Any state is a good seed.
typedef struct {
    uint64_t state;
} random_source;

static inline uint64_t random_bits(random_source *source)
{
    uint64_t mixed = source->state += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
}

// In [0, 1).
static inline double random_uniform(random_source *source)
{
    return (double)(random_bits(source) >> 11) * 0x1p-53;
}

// In [0, limit).
static inline uint32_t random_below(random_source *source, uint32_t limit)
{
    return (uint32_t)((random_bits(source) >> 32) * limit >> 32);
}

// Mean 0 and variance 1, close to normal: the sum of twelve uniform numbers.
static inline double random_normal(random_source *source)
{
    double sum = -6;
    for (int i = 0; i < 12; i++)
        sum += random_uniform(source);
    return sum;
}

#endif
