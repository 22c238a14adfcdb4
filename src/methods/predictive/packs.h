// Vectors of floats. A pack is as wide as the instruction set that the file is compiled for, and
// a quad is always four. Results never depend on the pack's width: packs work lane by lane, and
// lanes_total adds in one order.
#ifndef ECGZ_METHODS_PREDICTIVE_PACKS_H
#define ECGZ_METHODS_PREDICTIVE_PACKS_H

#include <stdint.h>
#include <string.h>

enum {
    QUAD = 4,
    LANES = 16,
#if defined(__AVX512F__)
    PACK = 16,
#elif defined(__AVX2__)
    PACK = 8,
#else
    PACK = 4,
#endif
    LANE_PACKS = LANES / PACK,
};

// These may lie at any float's address.
#define VECTOR_OF(count) __attribute__((vector_size(4 * (count)), aligned(4), may_alias))
typedef float quad VECTOR_OF(QUAD);
typedef float pack VECTOR_OF(PACK);
typedef int32_t integer_pack VECTOR_OF(PACK);

#define QUAD_AT(address) (*(quad *)(address))
#define PACK_AT(address) (*(pack *)(address))

static inline float quad_total(quad values)
{
    quad halves = values + (quad){values[2], values[3], values[2], values[3]};
    return halves[0] + halves[1];
}

static inline float lanes_total(const pack lanes[LANE_PACKS])
{
    quad parts[LANES / QUAD];
    memcpy(parts, lanes, sizeof parts);
    return quad_total((parts[0] + parts[2]) + (parts[1] + parts[3]));
}

static inline quad quad_abs(quad values)
{
    typedef int32_t integer_quad VECTOR_OF(QUAD);
    return (quad)((integer_quad)values & INT32_MAX);
}

// What decays for long would reach the subnormal numbers, on which a CPU is a hundred times
// slower. Rounding it to a multiple of 2^-32 stops that.
#define SETTLE(value) (((value) + 0x1p-8F) - 0x1p-8F)

#endif
