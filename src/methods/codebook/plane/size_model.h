// The odds of a value's size, given the magnitude that is expected of it. They start from Laplace
// distributions and follow the counts of what is coded.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_SIZE_MODEL_H
#define ECGZ_METHODS_CODEBOOK_PLANE_SIZE_MODEL_H

#include "base/numbers.h"
#include "entropy/reel.h"

enum {
    EXPECTED_ONE = 256, // An expected magnitude of 1.
    LEAST_EXPECTED = 4,
    COUNT_ONE = 1 << 12,
    SIZE_SYMBOLS = 12, // The last stands for itself and all beyond.
    // Four for each octave of expectation from LEAST_EXPECTED. The last four serve all later
    // octaves, whose sizes lose a bit for each.
    SIZE_SCALES = 4 * 10,
    SCALE_NOT_ZERO = SIZE_SCALES,                       // For the value that ends a run of zeros.
    FIRST_DROPPING = LEAST_EXPECTED << SIZE_SCALES / 4, // The least expectation that drops a bit.
};

// Aligned so that its size is a power of two, and an index becomes an address in one step.
typedef struct {
    _Alignas(64) int32_t wait;        // Symbols until the edges are next worked out.
    int32_t period;                   // What it started from.
    uint32_t edges[SIZE_SYMBOLS + 1]; // Each symbol's first share.
    int32_t counts[SIZE_SYMBOLS];     // In 1 / COUNT_ONE.
} size_odds;

typedef struct {
    size_odds odds[SIZE_SCALES + 1][2]; // By the trellis's parity too.
    uint8_t scales[FIRST_DROPPING];     // scale_of, looked up.
} size_model;

void size_model_init(size_model *self);

// Makes what has been counted weigh little against what comes next.
void size_model_age(size_model *self);

// For count_symbol.
void size_odds_update(size_odds *self);

// The low bits of a size that its symbol leaves out.
static inline int dropped_bits(uint32_t expected)
{
    return MAX(bit_length(expected) - (2 + SIZE_SCALES / 4), 0);
}

// `expected` is at least LEAST_EXPECTED.
static inline int scale_of(uint32_t expected)
{
    int octave = bit_length(expected | LEAST_EXPECTED) - 3;
    return 4 * MIN(octave, SIZE_SCALES / 4 - 1) + (int)(expected >> octave & 3);
}

static inline void count_symbol(size_odds *self, size_t symbol)
{
    self->counts[symbol] += COUNT_ONE;
    if (__builtin_expect(--self->wait == 0, false))
        size_odds_update(self);
}

// Codes symbol 0 and returns true, or codes nothing.
static inline bool code_if_zero(reel *coder, size_odds *self, bool zero)
{
    uint64_t end = reel_edge(coder, self->edges[1]);
    if (coder->decoding ? coder->place >= end : !zero)
        return false;
    reel_narrow(coder, 0, end);
    count_symbol(self, 0);
    return true;
}

// Codes any other symbol, and a sign with it: the lower half of its range is for plus.
static inline size_t code_signed_symbol(reel *coder, size_odds *self, size_t symbol, bool *negative)
{
    symbol = coder->decoding ? 1 : symbol;
    uint64_t start = reel_edge(coder, self->edges[symbol]);
    uint64_t end = reel_edge(coder, self->edges[symbol + 1]);
    while (coder->decoding && coder->place >= end && symbol < SIZE_SYMBOLS - 1) {
        start = end;
        end = reel_edge(coder, self->edges[++symbol + 1]);
    }
    uint64_t half = (end - start) / 2;
    if (coder->decoding)
        *negative = coder->place >= start + half;
    start += half & -(uint64_t)*negative;
    reel_narrow(coder, start, start + half);
    count_symbol(self, symbol);
    return symbol;
}

#endif
