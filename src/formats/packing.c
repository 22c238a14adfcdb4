#include "formats/packing.h"

#include <string.h>

static inline int32_t sign_extend(uint32_t value, int bits)
{
    return (int32_t)(value << (32 - bits)) >> (32 - bits);
}

// Compilers make far better vector code of whole words than of their bytes.
#define IS_LITTLE_ENDIAN (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

static inline uint32_t load(const uint8_t *bytes, int size)
{
    if (IS_LITTLE_ENDIAN && size == 2) {
        uint16_t word = 0;
        memcpy(&word, bytes, sizeof word);
        return word;
    }
    uint32_t value = 0;
    for (int i = 0; i < size; i++)
        value |= (uint32_t)bytes[i] << 8 * i;
    return value;
}

static inline void store(uint8_t *bytes, int size, uint32_t value)
{
    if (IS_LITTLE_ENDIAN && size == 2) {
        uint16_t word = (uint16_t)value;
        memcpy(bytes, &word, sizeof word);
        return;
    }
    for (int i = 0; i < size; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
}

static inline uint32_t as_is(uint32_t value)
{
    return value;
}

static inline uint32_t swap_bytes(uint32_t value)
{
    return (value >> 8 & 0xff) | (value & 0xff) << 8;
}

static inline uint32_t offset_8(uint32_t value)
{
    return value ^ 0x80;
}

static inline uint32_t offset_16(uint32_t value)
{
    return value ^ 0x8000;
}

// A packing of one sample in `size` bytes. `change` leads from two's complement and back to it.
#define WHOLE_BYTES(name, size, change)                                                   \
    static void unpack_##name(const uint8_t *restrict bytes, size_t count,                \
                              int32_t *restrict samples)                                  \
    {                                                                                     \
        for (size_t i = 0; i < count; i++)                                                \
            samples[i] = sign_extend(change(load(bytes + i * (size), size)), 8 * (size)); \
    }                                                                                     \
    static void pack_##name(const int32_t *restrict samples, size_t count,                \
                            uint8_t *restrict bytes)                                      \
    {                                                                                     \
        for (size_t i = 0; i < count; i++)                                                \
            store(bytes + i * (size), size, change((uint32_t)samples[i]));                \
    }                                                                                     \
    const packing PACKING_##name = {8 * (size), 1, {0, size}, 0, unpack_##name, pack_##name}

WHOLE_BYTES(8, 1, as_is);
WHOLE_BYTES(16, 2, as_is);
WHOLE_BYTES(24, 3, as_is);
WHOLE_BYTES(32, 4, as_is);
WHOLE_BYTES(61, 2, swap_bytes);
WHOLE_BYTES(80, 1, offset_8);
WHOLE_BYTES(160, 2, offset_16);

// The middle byte has the top four bits of both samples.
static void unpack_212(const uint8_t *restrict bytes, size_t count, int32_t *restrict samples)
{
    for (; count > 0; count--, bytes += 3, samples += 2) {
        samples[0] = sign_extend(load(bytes, 2), 12);
        samples[1] = sign_extend(bytes[2] | (bytes[1] & 0xf0U) << 4, 12);
    }
}

static void pack_212(const int32_t *restrict samples, size_t count, uint8_t *restrict bytes)
{
    for (; count > 0; count--, bytes += 3, samples += 2) {
        uint32_t second = (uint32_t)samples[1];
        store(bytes, 3, ((uint32_t)samples[0] & 0xfff) | (second & 0xf00) << 4 | second << 16);
    }
}

const packing PACKING_212 = {12, 2, {0, 2, 3}, 0, unpack_212, pack_212};

// Two 16-bit words each hold a spare bit, a sample, and five bits of the third sample.
static void unpack_310(const uint8_t *restrict bytes, size_t count, int32_t *restrict samples)
{
    for (; count > 0; count--, bytes += 4, samples += 3) {
        uint32_t group = load(bytes, 4);
        samples[0] = sign_extend(group >> 1, 10);
        samples[1] = sign_extend(group >> 17, 10);
        samples[2] = sign_extend((group >> 11 & 0x1f) | group >> 27 << 5, 10);
    }
}

static void pack_310(const int32_t *restrict samples, size_t count, uint8_t *restrict bytes)
{
    for (; count > 0; count--, bytes += 4, samples += 3) {
        uint32_t third = (uint32_t)samples[2];
        store(bytes, 2, ((uint32_t)samples[0] & 0x3ff) << 1 | third << 11);
        store(bytes + 2, 2, ((uint32_t)samples[1] & 0x3ff) << 1 | third >> 5 << 11);
    }
}

const packing PACKING_310 = {10, 3, {0, 2, 4, 4}, 0x00010001, unpack_310, pack_310};

// Three samples from the low end of a 32-bit word.
static void unpack_311(const uint8_t *restrict bytes, size_t count, int32_t *restrict samples)
{
    for (; count > 0; count--, bytes += 4, samples += 3)
        for (int i = 0; i < 3; i++)
            samples[i] = sign_extend(load(bytes, 4) >> 10 * i, 10);
}

static void pack_311(const int32_t *restrict samples, size_t count, uint8_t *restrict bytes)
{
    for (; count > 0; count--, bytes += 4, samples += 3) {
        uint32_t group = 0;
        for (int i = 0; i < 3; i++)
            group |= ((uint32_t)samples[i] & 0x3ff) << 10 * i;
        store(bytes, 4, group);
    }
}

const packing PACKING_311 = {10, 3, {0, 2, 3, 4}, 0xc0000000, unpack_311, pack_311};

const packing *packing_of_width(int bits)
{
    static const packing *const BY_BYTES[] = {&PACKING_8, &PACKING_16, &PACKING_24, &PACKING_32};
    return bits >= 8 && bits <= 32 && bits % 8 == 0 ? BY_BYTES[bits / 8 - 1] : NULL;
}

uint64_t packing_size(const packing *layout, uint64_t sample_count)
{
    return sample_count / layout->group_samples * packing_group_bytes(layout) +
           layout->bytes_for[sample_count % layout->group_samples];
}

uint64_t packing_capacity(const packing *layout, uint64_t size)
{
    size_t group_bytes = packing_group_bytes(layout);
    size_t extra = 0;
    while (layout->bytes_for[extra + 1] <= size % group_bytes)
        extra++;
    return size / group_bytes * layout->group_samples + extra;
}

void gather_samples(const int32_t *interleaved, interleaving place, size_t count, int32_t *samples)
{
    if (place.width == place.stride)
        memcpy(samples, interleaved, count * sizeof *samples);
    else if (place.stride == 2) // The commonest, and a known stride is vectorized.
        for (size_t i = 0; i < count; i++)
            samples[i] = interleaved[2 * i];
    else if (place.width == 1)
        for (size_t i = 0; i < count; i++)
            samples[i] = interleaved[i * place.stride];
    else
        for (size_t i = 0; i < count; i += place.width, interleaved += place.stride)
            memcpy(samples + i, interleaved, place.width * sizeof *samples);
}

void scatter_samples(const int32_t *samples, size_t count, interleaving place, int32_t *interleaved)
{
    if (place.width == place.stride)
        memcpy(interleaved, samples, count * sizeof *samples);
    else if (place.width == 1)
        for (size_t i = 0; i < count; i++)
            interleaved[i * place.stride] = samples[i];
    else
        for (size_t i = 0; i < count; i += place.width, interleaved += place.stride)
            memcpy(interleaved, samples + i, place.width * sizeof *samples);
}
