// Borrowed stretches of text, which may hold any byte.
#ifndef ECGZ_FORMATS_SPAN_H
#define ECGZ_FORMATS_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    const char *start;
    const char *end;
} span;

static inline span span_over(const void *start, size_t size)
{
    return start ? (span){start, (const char *)start + size} : (span){"", ""};
}

static inline span span_of(const char *text)
{
    return span_over(text, strlen(text));
}

static inline size_t span_size(span text)
{
    return (size_t)(text.end - text.start);
}

static inline bool span_equal(span a, span b)
{
    return span_size(a) == span_size(b) && memcmp(a.start, b.start, span_size(a)) == 0;
}

static inline bool span_holds(span text, char byte)
{
    return memchr(text.start, byte, span_size(text)) != NULL;
}

// The first byte, or 0 if there is none.
static inline char span_peek(span text)
{
    return (char)(text.start < text.end ? *text.start : 0);
}

// Steps over `expected` if the text starts with it.
static inline bool span_take(span *text, const char *expected)
{
    size_t size = strlen(expected);
    if (span_size(*text) < size || memcmp(text->start, expected, size) != 0)
        return false;
    text->start += size;
    return true;
}

// These know ASCII alone, whatever the locale.

static inline bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline char to_lower(char byte)
{
    return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

static inline bool is_letter(char byte)
{
    return to_lower(byte) >= 'a' && to_lower(byte) <= 'z';
}

static inline bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

size_t span_count_digits(span text);

// A spreadsheet pads short lines with these.
span without_last_commas(span line);

// Without the blanks, control bytes and no-break spaces at either end.
span span_trim(span text);

// Trimmed, and without a pair of quotes around it.
span span_unquote(span text);

// A `list` is words in lower case with a '|' between them. Case is ignored in `text`.

// Whether the text is one of the words.
bool span_is(span text, const char *list);

// Where the first of the words that occurs in the text ends; NULL if none does.
const char *span_find(span text, const char *list);

// Takes the next word from the text: letters up to a new capital, as in "sampleRate". Bytes beyond
// ASCII count as letters. False if there is none.
bool span_take_word(span *text, span *word);

// Whether a word of the text is one of the words.
bool span_has_word(span text, const char *list);

#endif
