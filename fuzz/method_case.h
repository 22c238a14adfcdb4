// An input of a method's fuzzer: a few bytes that describe the tracks, then the method's own.
#ifndef ECGZ_FUZZ_METHOD_CASE_H
#define ECGZ_FUZZ_METHOD_CASE_H

#include "base/arena.h"
#include "methods/method.h"

enum {
    MAX_CASE_TRACKS = 4
};

typedef struct {
    track tracks[MAX_CASE_TRACKS];
    size_t track_count;
} method_case;

// Any bytes describe valid tracks. Each gets zeroed samples in `memory`.
method_case method_case_read(byte_reader *in, arena *memory);

// The count is below 2^14, the rate is a whole number, and the range is that of `bits` bits.
void method_case_write(size_t track_count, size_t count, double rate, int bits, byte_buffer *out);

#endif
