// The ways in which files lay integers out in bytes.
#ifndef ECGZ_FORMATS_PACKING_H
#define ECGZ_FORMATS_PACKING_H

#include <stddef.h>
#include <stdint.h>

enum {
    MAX_GROUP_SAMPLES = 3,
    MAX_GROUP_BYTES = 4,
};

// Samples come in groups that fill whole bytes.
typedef struct {
    int bits;
    size_t group_samples;
    // The bytes that hold a group's first 0, 1, ... samples; the last is the group's size.
    uint8_t bytes_for[MAX_GROUP_SAMPLES + 1];
    uint32_t spare_bits; // Of a group read as a little-endian number: those that no sample uses.
    void (*unpack)(const uint8_t *bytes, size_t group_count, int32_t *samples);
    // Drops the bits that do not fit, and leaves the spare ones zero.
    void (*pack)(const int32_t *samples, size_t group_count, uint8_t *bytes);
} packing;

// Two's complement, little-endian.
extern const packing PACKING_8, PACKING_16, PACKING_24, PACKING_32;
// By their numbers in WFDB.
extern const packing PACKING_61, PACKING_80, PACKING_160, PACKING_212, PACKING_310, PACKING_311;

// One of the first four; NULL for any other width.
const packing *packing_of_width(int bits);

static inline size_t packing_group_bytes(const packing *layout)
{
    return layout->bytes_for[layout->group_samples];
}

// The greatest sample. The least is one below its negative.
static inline int32_t packing_highest(const packing *layout)
{
    return (int32_t)((UINT32_C(1) << (layout->bits - 1)) - 1);
}

// The bytes that hold this many samples.
uint64_t packing_size(const packing *layout, uint64_t sample_count);

// The samples that this many bytes hold whole.
uint64_t packing_capacity(const packing *layout, uint64_t size);

// One signal among others: `width` of its samples start every `stride`.
typedef struct {
    size_t width;
    size_t stride;
} interleaving;

// These copy `count` of the signal's samples, a multiple of the width.
void gather_samples(const int32_t *interleaved, interleaving place, size_t count, int32_t *samples);
void scatter_samples(const int32_t *samples, size_t count, interleaving place,
                     int32_t *interleaved);

#endif
