// A growing byte buffer and a bounded byte reader. Both remember a failure, so a run of calls
// needs one check after the last. Integers are little-endian.
#ifndef ECGZ_BASE_BYTES_H
#define ECGZ_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Start from {0}; release with buffer_free.
typedef struct {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed; // An allocation failed; every later write is dropped.
} byte_buffer;

// Adds `size` uninitialized bytes and returns the first, or NULL.
uint8_t *buffer_extend(byte_buffer *buffer, size_t size);
void buffer_put(byte_buffer *buffer, const void *data, size_t size);
void buffer_put_byte(byte_buffer *buffer, uint8_t byte);
void buffer_put_uint(byte_buffer *buffer, uint64_t value, int byte_count);
// Seven bits a byte, low bits first; the top bit says that more follow.
void buffer_put_varint(byte_buffer *buffer, uint64_t value);
void buffer_put_signed(byte_buffer *buffer, int64_t value);
// Appends text. A zero byte follows it, which `size` does not count.
void buffer_printf(byte_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_free(byte_buffer *buffer);

// Borrows its bytes.
typedef struct {
    const uint8_t *next;
    size_t left;
    bool failed; // A read passed the end; it and every later read gave zero.
} byte_reader;

static inline byte_reader reader_over(const void *data, size_t size)
{
    return (byte_reader){.next = data, .left = size};
}

// Steps over `size` bytes and returns the first, or NULL if there are fewer.
const uint8_t *reader_take(byte_reader *reader, size_t size);
// A reader over the next `size` bytes, which this one steps over.
byte_reader reader_split(byte_reader *reader, size_t size);
uint8_t reader_byte(byte_reader *reader);
uint64_t reader_uint(byte_reader *reader, int byte_count);
uint64_t reader_varint(byte_reader *reader);
int64_t reader_signed(byte_reader *reader);

// 0, -1, 1, -2, ... as 0, 1, 2, 3, ...
static inline uint64_t zigzag(int64_t value)
{
    return ((uint64_t)value << 1) ^ (value < 0 ? UINT64_MAX : 0);
}

static inline int64_t unzigzag(uint64_t code)
{
    return (int64_t)(code >> 1) ^ -(int64_t)(code & 1);
}

#endif
