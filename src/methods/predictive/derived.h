// Tracks that are sums of two earlier ones but for rounding, as III, aVR, aVL and aVF are of
// leads I and II. Only what the sum leaves is coded.
#ifndef ECGZ_METHODS_PREDICTIVE_DERIVED_H
#define ECGZ_METHODS_PREDICTIVE_DERIVED_H

#include "entropy/range_coder.h"
#include "methods/method.h"

enum {
    DISTANCE_BITS = 3,
    FURTHEST_SOURCE = 1 << DISTANCE_BITS,
    HALVES_BITS = 4,
    MOST_HALVES = (1 << (HALVES_BITS - 1)) - 1,
};

// The sum is (halves[0] * first source + halves[1] * second source + offset) / 2.
typedef struct {
    int distance[2]; // From the track back to each source: 1 to FURTHEST_SOURCE.
    int halves[2];   // -MOST_HALVES to MOST_HALVES.
    int32_t offset;
} derivation;

// In these functions `signal` points into a list of tracks in the order of coding. The `earlier`
// tracks before it are of the same length, and hold restored samples.

// Twice the sum at sample `i`.
static inline int64_t doubled_sum(const derivation *sum, const track *signal, size_t i)
{
    return (int64_t)sum->halves[0] * signal[-sum->distance[0]].samples[i] +
           (int64_t)sum->halves[1] * signal[-sum->distance[1]].samples[i] + sum->offset;
}

// Codes the derivation in either direction. False if it is not valid.
bool code_derivation(range_coder *coder, derivation *sum, size_t earlier);

// Writes each sample's sum, rounded down and brought within the track's range.
void derive_bases(const derivation *sum, const track *signal, int32_t *bases);

// Codes the cells of what the bases leave, in either direction. `hints` has a byte for each
// sample. It passes from one derived track to the next, since their rounding errors go together.
void code_remainders(range_coder *coder, const derivation *sum, const track *signal, int32_t *cells,
                     uint8_t *hints);

// Encoder: whether `signal` is such a sum. Here the earlier tracks hold their original samples.
bool find_derivation(const track *signal, size_t earlier, derivation *sum);

#endif
