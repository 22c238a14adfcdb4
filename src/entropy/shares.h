// Coding one of many choices in a single step, where a tree of bits would be too slow. The
// choices divide SHARE_TOTAL shares among them, at least one each.
#ifndef ECGZ_ENTROPY_SHARES_H
#define ECGZ_ENTROPY_SHARES_H

#include "entropy/range_coder.h"

enum {
    SHARE_BITS = 22,
    SHARE_TOTAL = 1 << SHARE_BITS,
};

static inline uint32_t range_of_shares(const range_coder *coder, uint32_t shares)
{
    return (uint32_t)((uint64_t)coder->range * shares >> SHARE_BITS);
}

// Decoder: whether the choice lies among the first `shares` shares.
static inline bool chosen_below(const range_coder *coder, uint32_t shares)
{
    return coder->code < range_of_shares(coder, shares);
}

// Decoder: about where the choice lies, from 0 to 1, or beyond if the bytes are damaged.
static inline float chosen_fraction(const range_coder *coder)
{
    return (float)coder->code / (float)coder->range;
}

// Codes the choice that owns the shares from `first` up to `end`. A decoder has found it first.
static inline void code_shares(range_coder *coder, uint32_t first, uint32_t end)
{
    uint32_t start = range_of_shares(coder, first);
    if (coder->decoding)
        coder->code -= start;
    else
        coder->low += start;
    coder->range = range_of_shares(coder, end) - start;
    while (coder->range < RANGE_FLOOR)
        range_coder_shift(coder);
}

#endif
