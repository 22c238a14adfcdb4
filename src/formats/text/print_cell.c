// From a number and a style to the text of a cell.
#include <stdlib.h>

#include "base/numbers.h"
#include "formats/text/style.h"

enum {
    // A number with the largest exponent, grouped by marks of three bytes, and all that a style
    // can add to it.
    LONGEST_CELL = 2 * (DECIMAL_MAX_EXPONENT + DECIMAL_DIGITS) + 6 * MAX_STYLE_DIGITS + UINT8_MAX,
};

const char *const GROUP_MARKS[GROUP_MARK_COUNT] = {
    "", ",", ".", " ", "'", "\u00a0", "\u202f", "\u2019", "\xa0",
};

bool style_is_sound(const cell_style *style)
{
    return style->notation < NOTATION_COUNT && style->alignment < ALIGN_COUNT &&
           style->group < GROUP_MARK_COUNT &&
           style->prefix_size + style->suffix_size <= MAX_AFFIXES &&
           MAX(style->whole_digits, MAX(style->decimals, style->exponent_digits)) <=
               MAX_STYLE_DIGITS;
}

// Each put_ function writes at `out` and returns the end of what it wrote.

static char *put_bytes(char *out, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        *out++ = bytes[i];
    return out;
}

static char *put_integer(char *out, uint64_t value, int fewest_digits)
{
    int count = MAX(digit_count(value), fewest_digits);
    for (int i = count - 1; i >= 0; i--, value /= 10)
        out[i] = (char)('0' + value % 10);
    return out + count;
}

// The size of `value`, with at least `whole_digits` digits before the mark.
static char *put_digits(char *out, const cell_style *style, decimal value, int whole_digits)
{
    char digits[DECIMAL_DIGITS + 1];
    int count = (int)(put_integer(digits, value.digits, 0) - digits);
    int magnitude = count + value.exponent;
    int decimals = MAX(-value.exponent, style->decimals);
    whole_digits = MAX(MAX(whole_digits, magnitude), decimals == 0);

    for (int place = whole_digits - 1; place >= -decimals; place--) {
        int index = magnitude - 1 - place;
        *out++ = (char)(index >= 0 && index < count ? digits[index] : '0');
        if (style->group && place > 0 && place % 3 == 0)
            out = put_bytes(out, GROUP_MARKS[style->group], strlen(GROUP_MARKS[style->group]));
        if (place == 0 && (decimals > 0 || style->flags & STYLE_BARE_MARK))
            *out++ = (char)style->mark;
    }
    return out;
}

static char *put_plain(char *out, const cell_style *style, decimal value)
{
    bool starts_with_mark = style->whole_digits == 0 && decimal_magnitude(value) <= 0 &&
                            (value.exponent < 0 || style->decimals > 0);
    if (starts_with_mark)
        *out++ = (char)style->mark;
    return put_digits(out, style, value, style->whole_digits);
}

static char *put_scientific(char *out, const cell_style *style, decimal value)
{
    int power = value.digits ? decimal_magnitude(value) - style->whole_digits : 0;
    value.exponent -= power;
    out = put_digits(out, style, value, 1);
    *out++ = style->flags & STYLE_CAPITAL_EXPONENT ? 'E' : 'e';
    if (power < 0 || style->flags & STYLE_EXPONENT_PLUS)
        *out++ = power < 0 ? '-' : '+';
    return put_integer(out, (uint64_t)abs(power), MAX(style->exponent_digits, 1));
}

static char *put_clock(char *out, const cell_style *style, decimal value)
{
    uint64_t minutes = 0;
    if (value.exponent >= 0) {
        uint64_t seconds;
        decimal_size_in(value, 0, &seconds);
        minutes = seconds / 60;
        value = decimal_make(seconds % 60, 0, false);
    } else if (-value.exponent < DECIMAL_DIGITS - 1) {
        uint64_t minute = 60 * POWERS_OF_TEN[-value.exponent];
        minutes = value.digits / minute;
        value.digits %= minute;
    }
    int lead_digits = MAX(style->whole_digits, 1);
    if (style->notation == NOTATION_HOURS) {
        out = put_integer(out, minutes / 60, lead_digits);
        *out++ = ':';
        out = put_integer(out, minutes % 60, 2);
    } else {
        out = put_integer(out, minutes, lead_digits);
    }
    *out++ = ':';
    return put_digits(out, style, value, 2);
}

static char *put_number(char *out, const cell_style *style, decimal value)
{
    if (style_is_clock(style))
        return put_clock(out, style, value);
    if (value.negative && style->flags & STYLE_TRUE_MINUS)
        out = put_bytes(out, "\u2212", strlen("\u2212"));
    else if (value.negative || style->flags & STYLE_PLUS)
        *out++ = value.negative ? '-' : '+';
    if (style->notation == NOTATION_EXPONENT)
        return put_scientific(out, style, value);
    return put_plain(out, style, value);
}

void print_cell(byte_buffer *out, const cell_style *style, decimal value, size_t position)
{
    char *start = (char *)buffer_extend(out, LONGEST_CELL);
    if (!start)
        return;
    char *number = put_bytes(start, style->affixes, style->prefix_size);
    char *end = put_number(number, style, value);
    size_t length = (size_t)(end - number);
    if (style->flags & STYLE_QUOTED_FRACTION && memchr(number, style->mark, length)) {
        memmove(number + 1, number, length);
        number[0] = number[length + 1] = '"';
        end += 2;
    }
    end = put_bytes(end, style->affixes + style->prefix_size, style->suffix_size);

    size_t size = (size_t)(end - start);
    size_t filled = style->alignment == ALIGN_RIGHT ? size : position;
    if (style->alignment != ALIGN_NONE && filled < style->width) {
        memmove(start + style->width - filled, start, size);
        memset(start, ' ', style->width - filled);
        size += style->width - filled;
    }
    out->size -= LONGEST_CELL - size;
}

void print_decimal(byte_buffer *out, decimal value, int decimals)
{
    cell_style style = {
        .notation = NOTATION_PLAIN,
        .mark = '.',
        .whole_digits = 1,
        .decimals = (uint8_t)decimals,
    };
    print_cell(out, &style, value, 0);
}
