#include "formats/encoding.h"

#include <iconv.h>

enum {
    FIRST_HIGH_SURROGATE = 0xd800,
    FIRST_LOW_SURROGATE = 0xdc00,
    SURROGATE_BITS = 10,
    FIRST_ASTRAL = 0x10000, // The first character that takes two surrogates.
    LAST_CHARACTER = 0x10ffff,
    LONGEST_UTF8 = 4,
};

text_encoding encoding_of(span start)
{
    if (span_take(&start, "\xff\xfe"))
        return ENCODING_UTF16_LITTLE;
    if (span_take(&start, "\xfe\xff"))
        return ENCODING_UTF16_BIG;
    size_t units = span_size(start) / 2, little = 0, big = 0;
    for (const char *unit = start.start; start.end - unit >= 2; unit += 2) {
        little += unit[0] != 0 && unit[1] == 0;
        big += unit[0] == 0 && unit[1] != 0;
    }
    if (little > units / 2)
        return ENCODING_UTF16_LITTLE;
    return big > units / 2 ? ENCODING_UTF16_BIG : ENCODING_BYTES;
}

static int utf8_size(uint32_t character)
{
    return 1 + (character >= 0x80) + (character >= 0x800) + (character >= FIRST_ASTRAL);
}

static char *put_utf8(char *out, uint32_t character)
{
    static const uint8_t LEADS[LONGEST_UTF8 + 1] = {0, 0, 0xc0, 0xe0, 0xf0};
    int size = utf8_size(character);
    for (int i = size - 1; i > 0; i--, character >>= 6)
        out[i] = (char)(0x80 | (character & 0x3f));
    out[0] = (char)(LEADS[size] | character);
    return out + size;
}

// Takes at least one byte. False if they are not the shortest form of a character or a surrogate.
static bool take_utf8(span *text, uint32_t *character)
{
    uint8_t lead = (uint8_t)*text->start++;
    *character = lead;
    if (lead < 0xc0)
        return lead < 0x80;
    int size = 2 + (lead >= 0xe0) + (lead >= 0xf0);
    *character &= 0x7f >> size;
    for (int i = 1; i < size; i++) {
        if ((span_peek(*text) & 0xc0) != 0x80)
            return false;
        *character = *character << 6 | (*text->start++ & 0x3f);
    }
    return lead < 0xf8 && utf8_size(*character) == size && *character <= LAST_CHARACTER;
}

static bool is_surrogate_from(uint32_t first, uint32_t unit)
{
    return unit >> SURROGATE_BITS == first >> SURROGATE_BITS;
}

static uint32_t unit_at(text_encoding encoding, const char *bytes)
{
    bool big = encoding == ENCODING_UTF16_BIG;
    return (uint32_t)(uint8_t)bytes[!big] << 8 | (uint8_t)bytes[big];
}

static uint8_t *put_unit(text_encoding encoding, uint8_t *out, uint32_t unit)
{
    bool big = encoding == ENCODING_UTF16_BIG;
    out[big] = (uint8_t)unit;
    out[!big] = (uint8_t)(unit >> 8);
    return out + 2;
}

void utf16_decode(text_encoding encoding, span units, byte_buffer *out)
{
    char *next = (char *)buffer_extend(out, 2 * span_size(units));
    if (!next)
        return;
    for (; span_size(units) >= 2; units.start += 2) {
        uint32_t character = unit_at(encoding, units.start);
        if (is_surrogate_from(FIRST_HIGH_SURROGATE, character) && span_size(units) >= 4 &&
            is_surrogate_from(FIRST_LOW_SURROGATE, unit_at(encoding, units.start + 2))) {
            units.start += 2;
            character = FIRST_ASTRAL + ((character - FIRST_HIGH_SURROGATE) << SURROGATE_BITS) +
                        (unit_at(encoding, units.start) - FIRST_LOW_SURROGATE);
        }
        next = put_utf8(next, character);
    }
    out->size = (size_t)((uint8_t *)next - out->data);
}

void utf16_encode(text_encoding encoding, span text, byte_buffer *out)
{
    uint8_t *next = buffer_extend(out, 2 * span_size(text));
    if (!next)
        return;
    while (text.start < text.end) {
        uint32_t character;
        take_utf8(&text, &character);
        if (character >= FIRST_ASTRAL) {
            character -= FIRST_ASTRAL;
            next = put_unit(encoding, next, FIRST_HIGH_SURROGATE + (character >> SURROGATE_BITS));
            character = FIRST_LOW_SURROGATE + character % (1 << SURROGATE_BITS);
        }
        next = put_unit(encoding, next, character);
    }
    out->size = (size_t)(next - out->data);
}

bool is_utf8(span text)
{
    for (uint32_t character; text.start < text.end;)
        if (!take_utf8(&text, &character) || is_surrogate_from(FIRST_HIGH_SURROGATE, character) ||
            is_surrogate_from(FIRST_LOW_SURROGATE, character))
            return false;
    return true;
}

bool has_many_controls(span text)
{
    size_t controls = 0;
    for (const char *next = text.start; next < text.end; next++)
        controls += (uint8_t)*next < '\t' || ((uint8_t)*next > '\r' && (uint8_t)*next < ' ');
    return controls > 1 + span_size(text) / 64;
}

// `out` has room for LONGEST_UTF8 bytes for each of the text. Returns the end of what was written,
// or NULL.
static char *put_converted(char *out, span text, const char *code_page)
{
    iconv_t converter = iconv_open("UTF-8", code_page);
    if ((intptr_t)converter == -1)
        return NULL;
    char *in = (char *)text.start;
    size_t left = span_size(text), room = LONGEST_UTF8 * left;
    bool converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    iconv_close(converter);
    return converted ? out : NULL;
}

bool code_page_is_known(const char *name)
{
    char unused[1];
    return put_converted(unused, span_of(""), name) != NULL;
}

char *to_utf8(arena *memory, span text, const char *code_page)
{
    bool needs_converting = !is_utf8(text);
    char *string = needs_converting ? arena_alloc(memory, span_size(text) + 1, LONGEST_UTF8)
                                    : arena_copy(memory, text.start, span_size(text));
    if (!string)
        return NULL;
    char *end = string + span_size(text);
    if (needs_converting && !(code_page && (end = put_converted(string, text, code_page))))
        for (end = string; text.start < text.end;)
            end = put_utf8(end, (uint8_t)*text.start++);
    for (char *next = string; next < end; next++)
        if ((uint8_t)*next < ' ' && *next != '\n')
            *next = ' ';
    *end = 0;
    return string;
}
