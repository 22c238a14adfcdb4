// From the text of a cell to its number and style.
#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "formats/text/style.h"

enum {
    MAX_EXPONENT_DIGITS = 4,
    MAX_CLOCK_LEAD_DIGITS = 6,
    MAX_UNIT_SIZE = 6,
};

// Digits read so far.
typedef struct {
    uint64_t digits;
    int exponent;
} number_draft;

// Takes a run of digits, and returns how many there were.
static size_t take_digits(span *text, number_draft *number, bool are_decimals)
{
    const char *start = text->start;
    for (; is_digit(span_peek(*text)); text->start++) {
        bool fits = number->digits < POWERS_OF_TEN[DECIMAL_DIGITS - 1];
        if (fits)
            number->digits = number->digits * 10 + (uint64_t)(*text->start - '0');
        number->exponent += !fits - are_decimals;
    }
    return (size_t)(text->start - start);
}

static bool starts_with_three_digits(span text)
{
    number_draft unused = {0};
    return take_digits(&text, &unused, false) == 3;
}

// Takes the groups of thousands that follow a number's first digits, if there are any.
static size_t take_groups(span *text, number_draft *number, cell_style *style)
{
    size_t count = 0;
    for (int group = 1; group < GROUP_MARK_COUNT && count == 0; group++) {
        const char *between = GROUP_MARKS[group];
        if (span_peek(*text) != between[0] || between[0] == (char)style->mark)
            continue;
        for (span rest = *text; span_take(&rest, between) && starts_with_three_digits(rest);) {
            count += take_digits(&rest, number, false);
            *text = rest;
            style->group = (uint8_t)group;
        }
    }
    return count;
}

// Takes the mark and the decimals, if they come next. Returns the number of decimals.
static size_t take_decimals(span *text, number_draft *number, cell_style *style)
{
    if (span_peek(*text) != (char)style->mark)
        return 0;
    text->start++;
    size_t count = take_digits(text, number, true);
    if (count == 0)
        style->flags |= STYLE_BARE_MARK;
    else if (text->start[-1] == '0')
        style->decimals = (uint8_t)MIN(count, MAX_STYLE_DIGITS);
    return count;
}

static bool take_exponent(span *text, number_draft *number, cell_style *style)
{
    span rest = *text;
    bool capital = span_take(&rest, "E");
    if (!capital && !span_take(&rest, "e"))
        return false;
    bool negative = span_take(&rest, "-");
    bool plus = !negative && span_take(&rest, "+");
    bool padded = span_peek(rest) == '0';
    number_draft power = {0};
    size_t count = take_digits(&rest, &power, false);
    if (count == 0 || count > MAX_EXPONENT_DIGITS)
        return false;
    number->exponent += negative ? -(int)power.digits : (int)power.digits;
    style->exponent_digits = (uint8_t)(padded ? count : 1);
    // Nearly every writer signs its exponents, so a minus is taken to mean that this one does.
    style->flags |= (plus || negative ? STYLE_EXPONENT_PLUS : 0);
    style->flags |= capital ? STYLE_CAPITAL_EXPONENT : 0;
    *text = rest;
    return true;
}

static bool take_number(span *text, decimal *value, cell_style *style)
{
    bool negative = span_take(text, "-");
    if (!negative && span_take(text, "\u2212")) {
        negative = true;
        style->flags |= STYLE_TRUE_MINUS;
    } else if (!negative && span_take(text, "+")) {
        style->flags |= STYLE_PLUS;
    }
    bool padded = span_peek(*text) == '0';
    number_draft number = {0};
    size_t whole = take_digits(text, &number, false);
    if (whole >= 1 && whole <= 3 && !padded && span_peek(*text) != (char)style->mark)
        whole += take_groups(text, &number, style);
    bool below_one = number.digits == 0;
    if (whole + take_decimals(text, &number, style) == 0)
        return false;

    if (take_exponent(text, &number, style)) {
        style->notation = NOTATION_EXPONENT;
        whole = below_one && number.digits > 0 ? 0 : whole;
    } else {
        style->notation = NOTATION_PLAIN;
        whole = padded ? whole : MIN(whole, 1);
    }
    style->whole_digits = (uint8_t)MIN(whole, MAX_STYLE_DIGITS);
    *value = decimal_make(number.digits, number.exponent, negative);
    return abs(value->exponent) <= DECIMAL_MAX_EXPONENT;
}

// Takes a colon and two digits that are less than 60.
static bool take_sixtieths(span *text, number_draft *seconds)
{
    span rest = *text;
    number_draft field = {0};
    if (!span_take(&rest, ":") || take_digits(&rest, &field, false) != 2 || field.digits >= 60)
        return false;
    seconds->digits = seconds->digits * 60 + field.digits;
    *text = rest;
    return true;
}

static bool take_clock(span *text, decimal *value, cell_style *style)
{
    bool padded = span_peek(*text) == '0';
    number_draft seconds = {0};
    size_t lead = take_digits(text, &seconds, false);
    if (lead == 0 || lead > MAX_CLOCK_LEAD_DIGITS || !take_sixtieths(text, &seconds))
        return false;
    style->whole_digits = (uint8_t)(padded ? lead : 1);
    style->notation = take_sixtieths(text, &seconds) ? NOTATION_HOURS : NOTATION_MINUTES;
    // A clock's mark is its own: ISO times keep their point among decimal commas.
    char next = span_peek(*text);
    if (next == '.' || next == ',' || next == ':')
        style->mark = (uint8_t)next;
    take_decimals(text, &seconds, style);
    *value = decimal_make(seconds.digits, seconds.exponent, false);
    return abs(value->exponent) <= DECIMAL_MAX_EXPONENT;
}

// Steps over what may stand around a number: padding, quotes, and the brackets of a printed list.
static void skip_wrapping(span *text)
{
    while (text->start < text->end) {
        char next = *text->start;
        if ((unsigned char)next <= ' ' || next == '"' || next == '\'' || next == '[' || next == ']')
            text->start++;
        else if (!span_take(text, "\u00a0"))
            return;
    }
}

// Whether all that follows a number is wrapping and a unit. A unit that touches the number must
// be of volts or seconds, or codes such as 3F would pass.
static bool is_suffix(span text, char mark)
{
    // A lone column with decimal commas may have been padded with commas as well.
    if (mark == ',')
        text = without_last_commas(text);
    const char *number_end = text.start;
    skip_wrapping(&text);
    span unit = {text.start, text.start};
    while (is_letter(span_peek(text)) || (unsigned char)span_peek(text) >= 0x80)
        unit.end = ++text.start;
    skip_wrapping(&text);
    if (text.start < text.end || span_size(unit) > MAX_UNIT_SIZE)
        return false;
    return unit.start == unit.end || unit.start > number_end || unit.end[-1] == 'V' ||
           unit.end[-1] == 's';
}

static bool set_affixes(cell_style *style, span prefix, span suffix)
{
    size_t before = span_size(prefix), after = span_size(suffix);
    if (before + after > MAX_AFFIXES)
        return false;
    style->prefix_size = (uint8_t)before;
    style->suffix_size = (uint8_t)after;
    if (before + after > 0) {
        memcpy(style->affixes, prefix.start, before);
        memcpy(style->affixes + before, suffix.start, after);
    }
    return true;
}

bool parse_cell(span text, char mark, decimal *value, cell_style *style)
{
    *style = (cell_style){.mark = (uint8_t)mark};
    span rest = text;
    skip_wrapping(&rest);
    span prefix = {text.start, rest.start};
    if (take_number(&rest, value, style) && is_suffix(rest, mark))
        return set_affixes(style, prefix, rest);

    // Anything may stand around a clock, such as a date and a time zone.
    *style = (cell_style){.mark = (uint8_t)mark};
    rest = (span){memchr(text.start, ':', span_size(text)), text.end};
    if (!rest.start)
        return false;
    while (rest.start > text.start && is_digit(rest.start[-1]))
        rest.start--;
    prefix.end = rest.start;
    return take_clock(&rest, value, style) && set_affixes(style, prefix, rest);
}

bool parse_number(span text, double *value)
{
    decimal number;
    cell_style style;
    char mark = span_holds(text, '.') ? '.' : ',';
    if (!parse_cell(span_trim(text), mark, &number, &style) || style_is_clock(&style))
        return false;
    *value = decimal_to_double(number);
    return isfinite(*value);
}

void style_align(cell_style *style, alignment how, size_t kept, size_t position, size_t size)
{
    size_t spaces = 0;
    while (spaces < style->prefix_size && style->affixes[spaces] == ' ')
        spaces++;
    size_t dropped = spaces - MIN(spaces, kept);
    size_t width = how == ALIGN_RIGHT ? size : position + dropped;
    if (how == ALIGN_NONE || width > UINT8_MAX)
        return;
    memmove(style->affixes, style->affixes + dropped, MAX_AFFIXES - dropped);
    memset(style->affixes + MAX_AFFIXES - dropped, 0, dropped);
    style->prefix_size -= dropped;
    style->alignment = (uint8_t)how;
    style->width = (uint8_t)width;
}
