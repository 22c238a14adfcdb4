#include "entropy/range_coder.h"

#include <math.h>

range_coder range_encoder(byte_buffer *out)
{
    return (range_coder){.range = UINT32_MAX, .out = out, .out_start = out ? out->size : 0};
}

range_coder range_decoder(byte_reader in)
{
    range_coder coder = {.decoding = true, .range = UINT32_MAX, .in = in};
    for (int i = 0; i < 4; i++)
        coder.code = coder.code << 8 | reader_byte(&coder.in);
    return coder;
}

static void emit_top_byte(range_coder *coder)
{
    byte_buffer *out = coder->out;
    if (out && !out->failed) {
        bool carry = coder->low >> 32;
        for (size_t i = out->size; carry && i > coder->out_start; i--)
            carry = ++out->data[i - 1] == 0;
        buffer_put_byte(out, (uint8_t)(coder->low >> 24));
    }
    coder->low = (uint32_t)(coder->low << 8);
}

void range_coder_shift(range_coder *coder)
{
    if (coder->decoding)
        coder->code = coder->code << 8 | reader_byte(&coder->in);
    else
        emit_top_byte(coder);
    coder->range <<= 8;
    coder->shifted++;
}

void range_encoder_finish(range_coder *coder)
{
    // The range is at least RANGE_FLOOR, so the interval holds a multiple of it.
    coder->low = (coder->low + RANGE_FLOOR - 1) & ~(uint64_t)(RANGE_FLOOR - 1);
    emit_top_byte(coder);
    byte_buffer *out = coder->out;
    while (out && out->size > coder->out_start && out->data[out->size - 1] == 0)
        out->size--;
}

double range_coder_bits(const range_coder *coder)
{
    return 8.0 * (double)coder->shifted + 32 - log2(coder->range);
}

uint64_t code_raw(range_coder *coder, int count, uint64_t value)
{
    uint64_t coded = 0;
    while (count-- > 0)
        coded = coded << 1 | code_bit(coder, PROBABILITY_ONE / 2, value >> count & 1);
    return coded;
}
