#include "methods/codebook/layout.h"

// The first byte has these in its lowest two bits, then three for the trellis and two for the
// quick coder. Other values are left for later formats.
enum {
    ALL_GROUPED,
    ALL_PREDICTED,
    SOME_PREDICTED
};

void layout_write(const codebook_layout *self, size_t track_count, byte_buffer *out)
{
    int kind = self->predicted_count == 0             ? ALL_GROUPED
               : self->predicted_count == track_count ? ALL_PREDICTED
                                                      : SOME_PREDICTED;
    buffer_put_byte(out, (uint8_t)(kind | self->trellis_index << 2 | self->quick_index << 5));
    if (kind == SOME_PREDICTED) {
        for (size_t first = 0; first < track_count; first += 8) {
            unsigned flags = 0;
            for (size_t i = first; i < MIN(first + 8, track_count); i++)
                flags |= (unsigned)self->predicted[i] << i % 8;
            buffer_put_byte(out, (uint8_t)flags);
        }
        buffer_put_varint(out, self->predicted_bytes.left);
    }
    buffer_put(out, self->predicted_bytes.next, self->predicted_bytes.left);
}

ecgz_status layout_read(byte_reader in, size_t track_count, codebook_layout *self,
                        ecgz_error *error)
{
    uint8_t first = reader_byte(&in);
    int kind = first & 3;
    self->trellis_index = first >> 2 & 7;
    self->quick_index = first >> 5;
    if (kind > SOME_PREDICTED || self->trellis_index >= TRELLIS_COUNT ||
        self->quick_index >= (int)COUNT_OF(QUICK_FROM))
        return fail_later_format(error);
    unsigned flags = kind == ALL_PREDICTED ? 0xff : 0;
    for (size_t i = 0; i < track_count; i++) {
        if (kind == SOME_PREDICTED && i % 8 == 0)
            flags = reader_byte(&in);
        self->predicted[i] = flags >> i % 8 & 1;
        self->predicted_count += self->predicted[i];
    }
    uint64_t size = kind == SOME_PREDICTED  ? reader_varint(&in)
                    : kind == ALL_PREDICTED ? in.left
                                            : 0;
    self->predicted_bytes = reader_split(&in, (size_t)MIN(size, SIZE_MAX));
    self->group_bytes = in;
    return in.failed ? FAIL(error, ECGZ_ERROR_DAMAGED, "a codebook block is cut short") : ECGZ_OK;
}

model_coder *model_coder_new(const codebook_layout *layout, ecgz_simd simd, arena *memory)
{
    model_coder *coder = arena_alloc(memory, 1, sizeof *coder);
    if (!coder)
        return NULL;
    plane_coder_init(&coder->planes, QUICK_FROM[layout->quick_index],
                     &TRELLISES[layout->trellis_index], simd);
    coder->memory = memory;
    return coder;
}

void *predicted_items(const codebook_layout *self, const void *items, size_t count, size_t size,
                      arena *memory)
{
    char *chosen = arena_alloc(memory, self->predicted_count, size);
    for (size_t i = 0, placed = 0; chosen && i < count; i++)
        if (self->predicted[i])
            memcpy(chosen + size * placed++, (const char *)items + size * i, size);
    return chosen;
}
