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

// Encoder: codes the choice that owns the shares from `first` up to `end`.
static inline void put_shares(range_coder *coder, uint32_t first, uint32_t end)
{
    uint32_t start = range_of_shares(coder, first);
    coder->low += start;
    coder->range = range_of_shares(coder, end) - start;
    while (coder->range < RANGE_FLOOR)
        range_coder_shift(coder);
}

// Decoder: steps over that choice, once it has been found.
static inline void take_shares(range_coder *coder, uint32_t first, uint32_t end)
{
    uint32_t start = range_of_shares(coder, first);
    coder->code -= start;
    coder->range = range_of_shares(coder, end) - start;
    if (__builtin_expect(coder->in.left < sizeof(uint32_t), false)) {
        while (coder->range < RANGE_FLOOR)
            range_coder_shift(coder);
        return;
    }
    // A choice takes several bits, so no CPU can guess whether a byte is due. This has no branch.
    const uint8_t *next = coder->in.next;
    uint32_t word = (uint32_t)next[0] << 24 | next[1] << 16 | next[2] << 8 | next[3];
    unsigned bytes = (unsigned)__builtin_clz(coder->range) / 8;
    coder->code = (uint32_t)(((uint64_t)coder->code << 32 | word) << 8 * bytes >> 32);
    coder->range <<= 8 * bytes;
    coder->in.next += bytes;
    coder->in.left -= bytes;
    coder->shifted += bytes;
}

#endif
