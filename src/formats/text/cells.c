#include "formats/text/cells.h"

static const char MISSING_WORDS[] =
    "nan|-nan|+nan|na|n/a|n.a.|<na>|null|none|nil|nat|-|--|---|?|.|*|missing|invalid|\u2013|\u2014|"
    "inf|-inf|+inf|infinity|-infinity|+infinity|\u221e|-\u221e|nan(ind)|-nan(ind)|1.#qnan|-1.#ind|"
    "1.#inf|-1.#inf|#n/a|#nv|#div/0!|#value!|#wert!|#num!|#zahl!|#ref!|#name?|#null!";

// Where the delimiter is looked for: past the cell's leading spaces, and past quoted text.
static const char *past_opening(span line, const dialect *how)
{
    const char *next = line.start;
    while (next < line.end && is_blank(*next) && (*next != how->delimiter || *next == ' '))
        next++;
    if (how->ignores_quotes || next == line.end || *next != '"')
        return next;
    for (const char *quote = next + 1; quote < line.end; quote++)
        if (*quote == '"' && (++quote == line.end || *quote != '"'))
            return quote;
    return next;
}

span take_cell(span *line, const dialect *how)
{
    span taken = {line->start, past_opening(*line, how)};
    if (how->delimiter != ' ') {
        while (taken.end < line->end && *taken.end != how->delimiter)
            taken.end++;
        line->start = taken.end < line->end ? taken.end + 1 : NULL;
        return taken;
    }
    while (taken.end < line->end && !is_blank(*taken.end))
        taken.end++;
    const char *next = taken.end;
    while (next < line->end && is_blank(*next))
        next++;
    line->start = next < line->end ? taken.end : NULL;
    return (span){taken.start, line->start ? taken.end : line->end};
}

size_t count_cells(span line, const dialect *how)
{
    size_t count = 0;
    for (; line.start; count++)
        take_cell(&line, how);
    return count;
}

bool line_is_bare(span line)
{
    while (line.start < line.end && strchr(" \t,;|\"", *line.start))
        line.start++;
    return line.start == line.end;
}

void read_cell(span text, char mark, cell *out)
{
    out->text = text;
    if (!parse_cell(text, mark, &out->value, &out->style)) {
        span bare = span_unquote(text);
        out->kind = bare.start == bare.end         ? CELL_EMPTY
                    : span_is(bare, MISSING_WORDS) ? CELL_MISSING
                                                   : CELL_TEXT;
    } else if (decimal_magnitude(out->value) > DECIMAL_DIGITS) {
        out->kind = CELL_MISSING;
    } else {
        out->kind = style_is_clock(&out->style) ? CELL_CLOCK : CELL_NUMBER;
    }
}
