#include "formats/span.h"

static bool is_padding(char byte)
{
    return (unsigned char)byte <= ' ';
}

size_t span_count_digits(span text)
{
    size_t count = 0;
    for (; text.start < text.end; text.start++)
        count += is_digit(*text.start);
    return count;
}

span without_last_commas(span line)
{
    while (line.start < line.end && line.end[-1] == ',')
        line.end--;
    return line;
}

span span_trim(span text)
{
    for (bool trimmed = true; trimmed && text.start < text.end;) {
        if (is_padding(*text.start))
            text.start++;
        else if (is_padding(text.end[-1]))
            text.end--;
        else if (span_size(text) >= 2 && memcmp(text.end - 2, "\u00a0", 2) == 0)
            text.end -= 2;
        else
            trimmed = span_take(&text, "\u00a0");
    }
    return text;
}

span span_unquote(span text)
{
    text = span_trim(text);
    char quote = span_peek(text);
    if (span_size(text) >= 2 && (quote == '"' || quote == '\'') && text.end[-1] == quote)
        return span_trim((span){text.start + 1, text.end - 1});
    return text;
}

// Takes the next entry from a list, which is NULL after the last.
static span take_entry(const char **list)
{
    span entry = span_over(*list, strcspn(*list, "|"));
    *list = *entry.end ? entry.end + 1 : NULL;
    return entry;
}

static bool starts_with(span text, span lower)
{
    if (span_size(text) < span_size(lower))
        return false;
    while (lower.start < lower.end)
        if (to_lower(*text.start++) != *lower.start++)
            return false;
    return true;
}

bool span_is(span text, const char *list)
{
    while (list) {
        span entry = take_entry(&list);
        if (span_size(entry) == span_size(text) && starts_with(text, entry))
            return true;
    }
    return false;
}

const char *span_find(span text, const char *list)
{
    while (list) {
        span entry = take_entry(&list);
        for (span rest = text; rest.start < rest.end; rest.start++)
            if (starts_with(rest, entry))
                return rest.start + span_size(entry);
    }
    return NULL;
}

static bool is_word_byte(char byte)
{
    return is_letter(byte) || (unsigned char)byte >= 0x80;
}

static bool is_capital(char byte)
{
    return to_lower(byte) != byte;
}

bool span_take_word(span *text, span *word)
{
    while (text->start < text->end && !is_word_byte(*text->start))
        text->start++;
    if (text->start == text->end)
        return false;
    word->start = text->start++;
    while (is_word_byte(span_peek(*text)) &&
           !(is_capital(*text->start) && !is_capital(text->start[-1])))
        text->start++;
    word->end = text->start;
    return true;
}

bool span_has_word(span text, const char *list)
{
    for (span word; span_take_word(&text, &word);)
        if (span_is(word, list))
            return true;
    return false;
}
