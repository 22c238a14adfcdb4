#include "formats/wfdb/parser.h"

#include <math.h>

#include "formats/reals.h"

#define MAX_COUNT 0x1p53

parser parser_over(span text)
{
    span_take(&text, "\xef\xbb\xbf");
    return (parser){.rest = text};
}

bool next_line(parser *in)
{
    if (span_size(in->rest) == 0)
        return false;
    in->line.start = in->rest.start;
    while (span_size(in->rest) > 0 && *in->rest.start != '\n' && *in->rest.start != '\r')
        in->rest.start++;
    in->fields = span_trim((span){in->line.start, in->rest.start});
    span_take(&in->rest, "\r");
    span_take(&in->rest, "\n");
    in->line.end = in->rest.start;
    in->number++;
    return true;
}

bool next_data_line(parser *in)
{
    while (next_line(in))
        if (has_field(in))
            return true;
    return false;
}

span next_field(parser *in)
{
    span field = {in->fields.start, in->fields.start};
    if (!has_field(in))
        return field;
    while (field.end < in->fields.end && !is_blank(*field.end))
        field.end++;
    for (in->fields.start = field.end; is_blank(span_peek(in->fields));)
        in->fields.start++;
    return field;
}

ecgz_status bad_field(const parser *in, const char *what, span field)
{
    if (span_size(field) == 0)
        return FAIL(in->error, ECGZ_ERROR_FORMAT, "line %zu: %s is missing", in->number, what);
    return FAIL(in->error, ECGZ_ERROR_FORMAT, "line %zu: \"%.*s\" is not %s", in->number,
                QUOTED(field), what);
}

bool take_digits(span *text, uint64_t *value)
{
    const char *start = text->start;
    for (*value = 0; is_digit(span_peek(*text)) && *value < UINT64_MAX / 20;)
        *value = *value * 10 + (uint64_t)(*text->start++ - '0');
    return text->start > start;
}

bool take_real(parser *in, span *text, double *value)
{
    span whole = *text;
    bool is_taken = real_take(text, value);
    size_t comma = (size_t)(text->start - whole.start);
    char copy[REAL_TEXT_SIZE];
    if (!is_taken || span_peek(*text) != ',' || span_size(whole) > sizeof copy)
        return is_taken;
    memcpy(copy, whole.start, span_size(whole));
    copy[comma] = '.';
    span rest = span_over(copy, span_size(whole));
    real_take(&rest, value);
    text->start = text->end - span_size(rest);
    if (!in->has_met_comma)
        warn(in->options, "%s: line %zu: the comma in \"%.*s\" is read as a decimal point",
             in->path, in->number, QUOTED(whole));
    in->has_met_comma = true;
    return true;
}

bool is_number(span field, double *value)
{
    return real_take(&field, value) && span_size(field) == 0 && isfinite(*value);
}

ecgz_status parse_count(const parser *in, span field, const char *what, uint64_t *count)
{
    double value = 0;
    if (!is_number(field, &value) || value < 0 || value > MAX_COUNT || value != floor(value))
        return bad_field(in, what, field);
    *count = (uint64_t)value;
    return ECGZ_OK;
}
