// Trellis-coded quantization (Marcellin and Fischer, 1990). A state machine says whether the next
// value may be even or odd, which halves the choices to be coded; by looking ahead, an encoder
// still comes almost as close to the signal as if it had them all. Zero is always allowed.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_TRELLIS_H
#define ECGZ_METHODS_CODEBOOK_PLANE_TRELLIS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TRELLIS_COUNT = 5,
    MAX_TRELLIS_STATES = 64,
    TRELLIS_RUN = 1024, // The state starts from 0 this often in a band, so runs search in parallel.
};

// The parity checks of one of Ungerboeck's codes.
typedef struct {
    int32_t state_count;
    int32_t odd_check;  // Applied for an odd value.
    int32_t pair_check; // Applied for a value that is 2 or 3 modulo 4.
} trellis;

static const trellis TRELLISES[TRELLIS_COUNT] = {
    {1, 0, 0}, // Every value is even, so there is nothing to search.
    {8, 013, 04}, {16, 023, 04}, {32, 045, 010}, {64, 0103, 024},
};

static inline bool trellis_has_choice(const trellis *code)
{
    return code->state_count > 1;
}

static inline bool trellis_wants_odd(int32_t state)
{
    return state & 1;
}

static inline int32_t trellis_turn(const trellis *code, int32_t value)
{
    return (value & 1 ? code->odd_check : 0) ^ (value & 2 ? code->pair_check : 0);
}

// Zeros lead back to state 0, where the smallest values are +-2. That keeps quiet stretches cheap.
static inline int32_t trellis_next(const trellis *code, int32_t state, int32_t value)
{
    return (state ^ trellis_turn(code, value)) >> 1;
}

#endif
