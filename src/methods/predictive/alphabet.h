// A list of the values that a track takes, for signals that were scaled up after conversion and
// so skip most integers. Each value stands for a cell, and the cells are as evenly spaced as the
// converter's own codes were.
#ifndef ECGZ_METHODS_PREDICTIVE_ALPHABET_H
#define ECGZ_METHODS_PREDICTIVE_ALPHABET_H

#include "base/arena.h"
#include "entropy/range_coder.h"
#include "methods/method.h"

enum {
    MAX_LETTERS = 1 << 16,
    SPACING_FRACTION_BITS = 12,
};

typedef struct {
    size_t count;     // 0 if the track has no alphabet.
    int32_t *values;  // Rising.
    int32_t *cells;   // Rising from 0.
    uint64_t spacing; // The usual distance between the values of neighbouring cells; fixed point.
} alphabet;

// Codes the alphabet of `signal` in either direction. A decoder's letters belong to `memory`.
ecgz_status code_alphabet(range_coder *coder, const track *signal, alphabet *letters, arena *memory,
                          ecgz_error *error);

// Replaces each number by to[k], for the last from[k] that is not above it, or else by to[0].
// `out` may be `in`.
void translate(const int32_t *from, const int32_t *to, size_t letter_count, const int32_t *in,
               size_t count, int32_t *out);

// Encoder: finds the alphabet, or none if it would save less than rounding to `step` does.
// `ignored` is as in error_budget. The letters belong to `memory`.
ecgz_status find_alphabet(const track *signal, const uint8_t *ignored, int64_t step,
                          alphabet *letters, arena *memory, ecgz_error *error);

#endif
