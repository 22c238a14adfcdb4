// Logarithms and powers read off the bits of a float: exact at powers of two and straight between
// them. They are fast, and the same on every platform.
#ifndef ECGZ_DSP_ROUGH_H
#define ECGZ_DSP_ROUGH_H

#include <stdint.h>
#include <string.h>

#define BITS_OF_ONE 0x3f800000

// `value` is positive.
static inline float rough_log2(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (float)(bits - BITS_OF_ONE) * 0x1p-23F;
}

// `exponent` is within +-126.
static inline float rough_exp2(float exponent)
{
    int32_t bits = (int32_t)(exponent * 0x1p23F) + BITS_OF_ONE;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
