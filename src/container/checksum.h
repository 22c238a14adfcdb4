// The checksum of chunks. It has a file to itself so that the fuzzers can link their own.
#ifndef ECGZ_CONTAINER_CHECKSUM_H
#define ECGZ_CONTAINER_CHECKSUM_H

#include <stdbool.h>

#include "base/bytes.h"

// Appends the low `width` bytes, at most 4, of the checksum of what `out` holds from `start` on.
void checksum_append(byte_buffer *out, size_t start, int width);

// Whether the `width` bytes that follow the first `size` are their checksum.
bool checksum_follows(const uint8_t *data, size_t size, int width);

#endif
