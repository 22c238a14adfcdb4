// What a stream decodes to, as lines of text.
#ifndef ECGZ_TESTS_GOLDEN_DESCRIBE_H
#define ECGZ_TESTS_GOLDEN_DESCRIBE_H

#include <ecgz/codec.h>

#include "base/bytes.h"

// Appends the settings, each signal with a hash of its samples, and any gaps; or else the kind of
// failure. A hash is XXH64, seed 0, of the samples as 32-bit little-endian integers.
void describe_file(const char *path, const ecgz_decode_options *options, byte_buffer *text);

#endif
