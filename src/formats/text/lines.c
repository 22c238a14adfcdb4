#include "formats/text/lines.h"

#include "base/numbers.h"

enum {
    LONGEST_QUOTED_CELL = 1024, // That may hold a line break.
    LOOK_AHEAD = MAX_LINE_SIZE + 2 * LONGEST_QUOTED_CELL,
    READ_SIZE = 1 << 21,
};

const char *const LINE_ENDINGS[ENDING_DELIMITER] = {"", "\n", "\r\n", "\r\r\n", "\r"};

static bool is_break(char byte)
{
    return byte == '\n' || byte == '\r';
}

static bool is_cell_boundary(char byte)
{
    return byte == ',' || byte == ';' || byte == '\t' || is_break(byte);
}

// The quote that closes a cell opened at `quote`, or `quote` itself if none plainly does.
static const char *closing_quote(const char *quote, const char *end)
{
    const char *last = quote + MIN(end - quote, LONGEST_QUOTED_CELL);
    for (const char *next = quote + 1; next < last; next++) {
        if (*next != '"')
            continue;
        if (next + 1 == end || is_cell_boundary(next[1]))
            return next;
        if (*++next != '"')
            break;
    }
    return quote;
}

static line_ending take_ending(span *text)
{
    for (line_ending ending = ENDING_LF; ending < ENDING_DELIMITER; ending++)
        if (span_take(text, LINE_ENDINGS[ending]))
            return ending;
    return ENDING_NONE;
}

text_line take_line(span *text)
{
    const char *start = text->start, *next = start;
    for (; next < text->end && !is_break(*next); next++)
        if (*next == '"' && (next == start || is_cell_boundary(next[-1])))
            next = closing_quote(next, text->end);
    text->start = next;
    return (text_line){{start, next}, take_ending(text)};
}

// Takes a cell as a line. Blanks that separate cells belong to the one that follows them.
static text_line take_cell_as_line(span *text, char delimiter)
{
    const char *start = text->start, *next = start;
    while (delimiter == ' ' && next < text->end && is_blank(*next))
        next++;
    while (next < text->end && !is_break(*next) &&
           !(delimiter == ' ' ? is_blank(*next) : *next == delimiter))
        next++;
    text->start = next;
    if (delimiter != ' ' && next < text->end && *next == delimiter) {
        text->start++;
        return (text_line){{start, next}, ENDING_DELIMITER};
    }
    return (text_line){{start, next}, take_ending(text)};
}

uint64_t line_reader_bytes_left(const line_reader *reader)
{
    uint64_t left = reader->file->size - reader->offset;
    return reader->encoding == ENCODING_BYTES ? left : left - left % 2;
}

static ecgz_status read_more(line_reader *reader, ecgz_error *error)
{
    size_t size = MIN(line_reader_bytes_left(reader), READ_SIZE);
    byte_buffer *text = &reader->text;
    text->size = span_size(reader->ahead);
    if (text->size > 0)
        memmove(text->data, reader->ahead.start, text->size);
    if (reader->encoding == ENCODING_BYTES) {
        TRY(input_append(reader->file, reader->offset, size, text, error));
    } else {
        reader->units.size = 0;
        TRY(input_append(reader->file, reader->offset, size, &reader->units, error));
        utf16_decode(reader->encoding, span_over(reader->units.data, size), text);
    }
    reader->offset += size;
    reader->ahead = span_over(text->data, text->size);
    return text->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status line_reader_fill(line_reader *reader, ecgz_error *error)
{
    while (span_size(reader->ahead) < LOOK_AHEAD && line_reader_bytes_left(reader) > 0)
        TRY(read_more(reader, error));
    return ECGZ_OK;
}

ecgz_status line_reader_rewind(line_reader *reader, span preamble, ecgz_error *error)
{
    reader->offset = 0;
    reader->ahead = span_of("");
    reader->within_line = false;
    TRY(line_reader_fill(reader, error));
    reader->ahead.start += MIN(span_size(preamble), span_size(reader->ahead));
    for (reader->line_number = 0; preamble.start < preamble.end;)
        reader->line_number += take_line(&preamble).ending != ENDING_NONE;
    return ECGZ_OK;
}

ecgz_status line_reader_next(line_reader *reader, text_line *line, ecgz_error *error)
{
    TRY(line_reader_fill(reader, error));
    *line = reader->cell_end ? take_cell_as_line(&reader->ahead, reader->cell_end)
                             : take_line(&reader->ahead);
    reader->line_number += !reader->within_line;
    reader->within_line = line->ending == ENDING_NONE || line->ending == ENDING_DELIMITER;
    if (span_size(line->text) > MAX_LINE_SIZE)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "line %llu is longer than the limit of %d bytes",
                    (unsigned long long)reader->line_number, MAX_LINE_SIZE);
    return ECGZ_OK;
}

void line_reader_free(line_reader *reader)
{
    buffer_free(&reader->text);
    buffer_free(&reader->units);
}
