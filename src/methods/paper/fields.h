// Plain bit fields, highest bit first, written or read.
//
// As with the range coder, each code_ function takes the value to write and returns the value
// coded, so one function describes a layout for both sides.
#ifndef ECGZ_METHODS_PAPER_FIELDS_H
#define ECGZ_METHODS_PAPER_FIELDS_H

#include "base/bytes.h"

enum {
    MAX_FIELD_BITS = 56
};

typedef struct {
    byte_buffer *out; // NULL when reading.
    byte_reader in;   // Its `failed` also stands for a value that is not allowed.
    uint64_t held;    // The low `held_count` bits are not yet written, or not yet given.
    int held_count;
    size_t bit_count; // Coded so far.
} field_stream;

static inline field_stream field_writer(byte_buffer *out)
{
    return (field_stream){.out = out};
}

static inline field_stream field_reader(byte_reader in)
{
    return (field_stream){.in = in};
}

static inline bool fields_writing(const field_stream *stream)
{
    return stream->out != NULL;
}

// False once a reader has passed the end or met a value that is not allowed.
static inline bool fields_sound(const field_stream *stream)
{
    return !stream->in.failed;
}

// Fails the stream unless `condition` holds. Returns whether the stream is still sound.
static inline bool fields_require(field_stream *stream, bool condition)
{
    stream->in.failed |= !condition;
    return fields_sound(stream);
}

// A value below 2^width, where `width` is 0 to MAX_FIELD_BITS.
uint64_t code_field(field_stream *stream, int width, uint64_t value);

// A value up to `largest`, in as many bits as `largest` has. A reader never returns more.
uint64_t code_up_to(field_stream *stream, uint64_t largest, uint64_t value);

// A value below 2^50 in the Exp-Golomb code whose shortest words have `order` + 1 bits. A reader
// returns less than 2^57.
uint64_t code_exp_golomb(field_stream *stream, int order, uint64_t value);
int exp_golomb_bits(int order, uint64_t value);

// The width of the largest value, then each value in that width. Nothing for no values.
void code_field_array(field_stream *stream, uint64_t *values, size_t count);

// Zero bits up to the end of the byte.
void code_padding(field_stream *stream);

#endif
