#include "container/checksum.h"

#include <xxhash.h>

__attribute__((nonnull)) static uint32_t checksum(const uint8_t *data, size_t size, int width)
{
    return XXH32(data, size, 0) & UINT32_MAX >> (32 - 8 * width);
}

void checksum_append(byte_buffer *out, size_t start, int width)
{
    if (!out->failed)
        buffer_put_uint(out, checksum(out->data + start, out->size - start, width), width);
}

bool checksum_follows(const uint8_t *data, size_t size, int width)
{
    byte_reader stored = reader_over(data + size, (size_t)width);
    return reader_uint(&stored, width) == checksum(data, size, width);
}
