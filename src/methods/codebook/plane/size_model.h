// The odds of a value's size, given the magnitude that is expected of it. They start from Laplace
// distributions and follow the counts of what is coded.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_SIZE_MODEL_H
#define ECGZ_METHODS_CODEBOOK_PLANE_SIZE_MODEL_H

#include "base/numbers.h"
#include "entropy/shares.h"

enum {
    EXPECTED_ONE = 256, // An expected magnitude of 1.
    LEAST_EXPECTED = 4,
    SIZE_SYMBOLS = 12, // The last stands for itself and all beyond.
    // Four for each octave of expectation from LEAST_EXPECTED. The last four serve all later
    // octaves, whose sizes lose a bit for each.
    SIZE_SCALES = 4 * 10,
    SCALE_NOT_ZERO = SIZE_SCALES, // For the value that ends a run of zeros.
};

typedef struct {
    uint32_t edges[SIZE_SYMBOLS + 1]; // Each symbol's first share.
    float counts[SIZE_SYMBOLS];
    int32_t wait;   // Symbols until the edges are next worked out.
    int32_t period; // What it started from.
} size_odds;

typedef struct {
    size_odds odds[SIZE_SCALES + 1][2]; // By the trellis's parity too.
} size_model;

void size_model_init(size_model *self);

// Makes what has been counted weigh little against what comes next.
void size_model_age(size_model *self);

// For code_size_symbol.
void size_odds_update(size_odds *self);

// The low bits of a size that its symbol leaves out.
static inline int dropped_bits(uint32_t expected)
{
    return MAX(bit_length(expected) - (2 + SIZE_SCALES / 4), 0);
}

// `expected` is at least LEAST_EXPECTED.
static inline int scale_of(uint32_t expected)
{
    int octave = bit_length(expected | 4) - 3;
    return 4 * MIN(octave, SIZE_SCALES / 4 - 1) + (int)(expected >> octave & 3);
}

// Codes a symbol, and for any but 0 a sign with it.
static inline int code_size_symbol(range_coder *coder, bool decoding, size_odds *self, int symbol,
                                   bool *negative)
{
    const uint32_t *edges = self->edges;
    if (decoding)
        for (symbol = 0; symbol < SIZE_SYMBOLS - 1 && !chosen_below(coder, edges[symbol + 1]);)
            symbol++;
    uint32_t first = edges[symbol];
    uint32_t end = edges[symbol + 1];
    if (symbol > 0) {
        uint32_t half = (end - first) / 2;
        if (decoding)
            *negative = !chosen_below(coder, first + half);
        first += half & -(uint32_t)*negative;
        end = first + half;
    }
    if (decoding)
        take_shares(coder, first, end);
    else
        put_shares(coder, first, end);
    self->counts[symbol]++;
    if (--self->wait == 0)
        size_odds_update(self);
    return symbol;
}

#endif
