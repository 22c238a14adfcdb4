#include "formats/edf/annotations.h"

#include "base/numbers.h"
#include "formats/text/style.h"

enum {
    MAX_ONSET_DECIMALS = 24,
    NO_ONSET = 0, // As the first byte; any other is one more than the onset's fewest decimals.
};

static const char END_OF_TIME_STAMP[] = "\x14\x14";

static void print_time_stamp(byte_buffer *out, uint64_t onset, int decimals)
{
    if ((int64_t)onset >= 0)
        buffer_put_byte(out, '+');
    print_decimal(out, decimal_from_integer((int64_t)onset, ONSET_EXPONENT), decimals);
    buffer_put(out, END_OF_TIME_STAMP, strlen(END_OF_TIME_STAMP));
}

// Steps over the time stamp if it prints so. The end of `scratch` is borrowed.
static bool take_printed(span *text, int64_t onset, int decimals, byte_buffer *scratch)
{
    size_t kept = scratch->size;
    print_time_stamp(scratch, (uint64_t)onset, decimals);
    buffer_put_byte(scratch, 0);
    bool same = !scratch->failed && span_take(text, (const char *)scratch->data + kept);
    scratch->size = kept;
    return same;
}

static bool take_time_stamp(span *text, int64_t *onset, int *decimals, byte_buffer *scratch)
{
    span number = {text->start, memchr(text->start, END_OF_TIME_STAMP[0], span_size(*text))};
    decimal value;
    cell_style style;
    if (!number.end || !parse_cell(number, '.', &value, &style) ||
        !decimal_to_integer(value, ONSET_EXPONENT, onset))
        return false;
    if (take_printed(text, *onset, *decimals, scratch))
        return true;
    *decimals = MIN(style.decimals, MAX_ONSET_DECIMALS);
    return take_printed(text, *onset, *decimals, scratch);
}

void annotations_put(time_keeping *clock, span part, byte_buffer *side)
{
    while (part.start < part.end && part.end[-1] == 0)
        part.end--;
    int64_t onset;
    if (take_time_stamp(&part, &onset, &clock->decimals, side)) {
        uint64_t step = (uint64_t)onset - clock->onset;
        buffer_put_byte(side, (uint8_t)(1 + clock->decimals));
        buffer_put_signed(side, (int64_t)(step - clock->step));
        clock->onset = (uint64_t)onset;
        clock->step = step;
    } else {
        buffer_put_byte(side, NO_ONSET);
    }
    buffer_put_varint(side, span_size(part));
    buffer_put(side, part.start, span_size(part));
}

static void pad_to(byte_buffer *out, size_t end)
{
    size_t padding = end - out->size;
    uint8_t *zeros = buffer_extend(out, padding);
    if (zeros)
        memset(zeros, 0, padding);
}

bool annotations_take(time_keeping *clock, byte_reader *side, size_t size, byte_buffer *out)
{
    size_t end = out->size + size;
    int form = reader_byte(side);
    if (form > 1 + MAX_ONSET_DECIMALS)
        return false;
    if (form != NO_ONSET) {
        clock->step += (uint64_t)reader_signed(side);
        clock->onset += clock->step;
        print_time_stamp(out, clock->onset, form - 1);
    }
    byte_reader rest = reader_split(side, reader_varint(side));
    buffer_put(out, rest.next, rest.left);
    if (side->failed || out->size > end)
        return false;
    pad_to(out, end);
    return true;
}

void annotations_stamp(uint64_t onset, size_t size, byte_buffer *out)
{
    size_t end = out->size + size;
    print_time_stamp(out, onset, 0);
    pad_to(out, end);
}
