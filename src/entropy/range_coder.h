// A binary range coder that runs in either direction.
//
// Each code_ function takes the value to write and returns the value coded. A decoder ignores
// the argument and returns what it read. A format is therefore written once, as a function that
// both sides call, and the two cannot drift apart.
#ifndef ECGZ_ENTROPY_RANGE_CODER_H
#define ECGZ_ENTROPY_RANGE_CODER_H

#include "base/bytes.h"

enum {
    PROBABILITY_BITS = 16,
    PROBABILITY_ONE = 1 << PROBABILITY_BITS,
    RANGE_FLOOR = 1 << 24,
};

typedef struct {
    bool decoding;
    uint32_t range;
    uint64_t low;   // Encoding: the interval's start, with a carry above bit 31.
    uint32_t code;  // Decoding: the offset within the interval.
    size_t shifted; // Bytes moved out of, or into, the interval.
    byte_buffer *out;
    size_t out_start;
    byte_reader in;
} range_coder;

// Appends to `out`. With NULL it only counts, for range_coder_bits.
range_coder range_encoder(byte_buffer *out);

// Ends the stream with the fewest bytes that decode when zeros follow them. The stream does not
// delimit itself: the decoder must be given exactly these bytes.
void range_encoder_finish(range_coder *coder);

// Any bytes decode to something, so the caller checks the values that it gets.
range_coder range_decoder(byte_reader in);

// The information coded so far, in either direction.
double range_coder_bits(const range_coder *coder);

// Moves one byte between the interval and the stream. For code_bit.
void range_coder_shift(range_coder *coder);

// Codes a bit that is 1 with probability `one` / PROBABILITY_ONE, which is neither 0 nor 1.
static inline bool code_bit(range_coder *coder, uint32_t one, bool bit)
{
    uint32_t split = (uint32_t)((uint64_t)coder->range * one >> PROBABILITY_BITS);
    if (coder->decoding) {
        bit = coder->code < split;
        coder->code -= bit ? 0 : split;
    } else {
        coder->low += bit ? 0 : split;
    }
    coder->range = bit ? split : coder->range - split;
    while (coder->range < RANGE_FLOOR)
        range_coder_shift(coder);
    return bit;
}

// The same, for a `chance` from 2^-16 up to, but not including, 1.
static inline bool code_chance(range_coder *coder, float chance, bool bit)
{
    return code_bit(coder, (uint32_t)(int32_t)(chance * PROBABILITY_ONE), bit);
}

// Codes the low `count` bits of `value`, up to 64, at one bit each, highest first.
uint64_t code_raw(range_coder *coder, int count, uint64_t value);

#endif
