#include "methods/paper/fields.h"

#include "base/numbers.h"

enum {
    WIDTH_ORDER = 3 // Most arrays are under 8 bits wide.
};

static void write_field(field_stream *stream, int width, uint64_t value)
{
    stream->held = stream->held << width | value;
    for (stream->held_count += width; stream->held_count >= 8; stream->held_count -= 8)
        buffer_put_byte(stream->out, (uint8_t)(stream->held >> (stream->held_count - 8)));
}

static uint64_t read_field(field_stream *stream, int width)
{
    for (; stream->held_count < width; stream->held_count += 8)
        stream->held = stream->held << 8 | reader_byte(&stream->in);
    stream->held_count -= width;
    return stream->held >> stream->held_count & (((uint64_t)1 << width) - 1);
}

uint64_t code_field(field_stream *stream, int width, uint64_t value)
{
    stream->bit_count += (size_t)width;
    if (!fields_writing(stream))
        return read_field(stream, width);
    write_field(stream, width, value);
    return value;
}

uint64_t code_up_to(field_stream *stream, uint64_t largest, uint64_t value)
{
    value = code_field(stream, bit_length(largest), value);
    return fields_require(stream, value <= largest) ? value : 0;
}

uint64_t code_exp_golomb(field_stream *stream, int order, uint64_t value)
{
    uint64_t offset = (uint64_t)1 << order;
    int width = order;
    while (!code_field(stream, 1, width + 1 == bit_length(value + offset)))
        if (!fields_require(stream, ++width <= MAX_FIELD_BITS))
            return 0;
    uint64_t leading = (uint64_t)1 << width;
    return leading + code_field(stream, width, value + offset - leading) - offset;
}

int exp_golomb_bits(int order, uint64_t value)
{
    return 2 * bit_length(value + ((uint64_t)1 << order)) - order - 1;
}

void code_field_array(field_stream *stream, uint64_t *values, size_t count)
{
    if (count == 0)
        return;
    uint64_t all = 0;
    for (size_t i = 0; i < count && fields_writing(stream); i++)
        all |= values[i];
    uint64_t width = code_exp_golomb(stream, WIDTH_ORDER, (uint64_t)bit_length(all));
    if (!fields_require(stream, width <= MAX_FIELD_BITS))
        width = 0;
    for (size_t i = 0; i < count; i++)
        values[i] = code_field(stream, (int)width, values[i]);
}

void code_padding(field_stream *stream)
{
    fields_require(stream, code_field(stream, (int)(-stream->bit_count % 8), 0) == 0);
}
