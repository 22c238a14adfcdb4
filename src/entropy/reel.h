// A range coder's interval, held in registers for the length of a tight loop. It codes the same
// bytes as shares.h. Between reel_out and reel_in the coder must not be used.
#ifndef ECGZ_ENTROPY_REEL_H
#define ECGZ_ENTROPY_REEL_H

#include "entropy/shares.h"

typedef struct {
    range_coder *coder;
    uint64_t range;
    uint64_t place; // The coder's `code` or `low`.
    bool decoding;  // A constant, for the compiler to fold.
} reel;

static inline reel reel_out(range_coder *coder, bool decoding)
{
    return (reel){coder, coder->range, decoding ? coder->code : coder->low, decoding};
}

static inline range_coder *reel_in(const reel *self)
{
    self->coder->range = (uint32_t)self->range;
    if (self->decoding)
        self->coder->code = (uint32_t)self->place;
    else
        self->coder->low = self->place;
    return self->coder;
}

// Where the first `shares` shares end in the range. A decoder's choice is below that if `place` is.
static inline uint64_t reel_edge(const reel *self, uint32_t shares)
{
    return self->range * shares >> SHARE_BITS;
}

// Narrows the range to the choice between two of reel_edge's results.
static inline void reel_narrow(reel *self, uint64_t start, uint64_t end)
{
    self->place = self->decoding ? self->place - start : self->place + start;
    self->range = end - start;
    while (self->range < RANGE_FLOOR) {
        byte_reader *in = &self->coder->in;
        if (self->decoding && in->left > 0) {
            self->place = (uint32_t)(self->place << 8 | *in->next++);
            self->range <<= 8;
            in->left--;
            self->coder->shifted++;
        } else {
            range_coder_shift(reel_in(self));
            *self = reel_out(self->coder, self->decoding);
        }
    }
}

// As code_bit.
static inline bool reel_bit(reel *self, uint32_t one, bool bit)
{
    uint64_t split = self->range * one >> PROBABILITY_BITS;
    bit = self->decoding ? self->place < split : bit;
    reel_narrow(self, bit ? 0 : split, bit ? split : self->range);
    return bit;
}

#endif
