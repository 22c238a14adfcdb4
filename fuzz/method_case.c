#include "method_case.h"

#include <math.h>

enum {
    COUNT_MASK = (1 << 14) - 1,
    FIRST_ODD_RATE = 60000, // From here on, codes stand for rates from 2^-512 to 2^511.
};

method_case method_case_read(byte_reader *in, arena *memory)
{
    method_case read = {.track_count = 1 + reader_byte(in) % MAX_CASE_TRACKS};
    for (size_t i = 0; i < read.track_count; i++) {
        size_t count = 1 + (reader_uint(in, 2) & COUNT_MASK);
        int rate = (int)reader_uint(in, 2);
        uint8_t range = reader_byte(in);
        int32_t high = (int32_t)((1U << range % 32) - 1);
        read.tracks[i] = (track){
            .samples = arena_alloc(memory, count, sizeof(int32_t)),
            .count = count,
            .rate = rate < FIRST_ODD_RATE ? rate : ldexp(1, rate % 1024 - 512),
            .low = range < 128 ? -high - 1 : high / 2,
            .high = high,
        };
    }
    return read;
}

void method_case_write(size_t track_count, size_t count, double rate, int bits, byte_buffer *out)
{
    buffer_put_byte(out, (uint8_t)(track_count - 1));
    for (size_t i = 0; i < track_count; i++) {
        buffer_put_uint(out, count - 1, 2);
        buffer_put_uint(out, (uint64_t)rate, 2);
        buffer_put_byte(out, (uint8_t)(bits - 1));
    }
}
