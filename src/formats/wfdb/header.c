#include "formats/wfdb/header.h"

#include <math.h>

#include "base/numbers.h"
#include "formats/reals.h"
#include "formats/wfdb/start.h"

#define DEFAULT_GAIN 200.0
#define MAX_COUNT 0x1p53
#define MAX_RATE 1e12
#define QUOTED(field) (int)MIN(span_size(field), 60), (field).start

static const sample_format FORMATS[] = {
    {0, STORED_NOWHERE, 16, NULL},          {8, STORED_DIFFERENCES, 32, &PACKING_8},
    {16, STORED_PACKED, 16, &PACKING_16},   {24, STORED_PACKED, 24, &PACKING_24},
    {32, STORED_PACKED, 32, &PACKING_32},   {61, STORED_PACKED, 16, &PACKING_61},
    {80, STORED_PACKED, 8, &PACKING_80},    {160, STORED_PACKED, 16, &PACKING_160},
    {212, STORED_PACKED, 12, &PACKING_212}, {310, STORED_PACKED, 10, &PACKING_310},
    {311, STORED_PACKED, 10, &PACKING_311}, {508, STORED_FLAC, 8, NULL},
    {516, STORED_FLAC, 16, NULL},           {524, STORED_FLAC, 24, NULL},
};

typedef struct {
    const char *path;
    const ecgz_file_options *options;
    arena *memory;
    ecgz_error *error;
    span rest;     // Of the text.
    span line;     // With its line end.
    span fields;   // What is left of the line.
    size_t number; // Of the line.
} parser;

const sample_format *sample_format_find(int number)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (FORMATS[i].number == number)
            return &FORMATS[i];
    return NULL;
}

// Lines and fields.

static parser parser_over(span text)
{
    span_take(&text, "\xef\xbb\xbf");
    return (parser){.rest = text};
}

static bool next_line(parser *in)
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

// Steps over blank lines and comments.
static bool next_data_line(parser *in)
{
    while (next_line(in))
        if (span_size(in->fields) > 0 && *in->fields.start != '#')
            return true;
    return false;
}

// Empty at the end of the line.
static span next_field(parser *in)
{
    span field = {in->fields.start, in->fields.start};
    while (field.end < in->fields.end && !is_blank(*field.end))
        field.end++;
    for (in->fields.start = field.end; is_blank(span_peek(in->fields));)
        in->fields.start++;
    return field;
}

static ecgz_status bad_field(const parser *in, const char *what, span field)
{
    if (span_size(field) == 0)
        return FAIL(in->error, ECGZ_ERROR_FORMAT, "line %zu: %s is missing", in->number, what);
    return FAIL(in->error, ECGZ_ERROR_FORMAT, "line %zu: \"%.*s\" is not %s", in->number,
                QUOTED(field), what);
}

static bool take_digits(span *text, uint64_t *value)
{
    const char *start = text->start;
    for (*value = 0; is_digit(span_peek(*text)) && *value < UINT64_MAX / 20;)
        *value = *value * 10 + (uint64_t)(*text->start++ - '0');
    return text->start > start;
}

static bool is_number(span field, double *value)
{
    return real_take(&field, value) && span_size(field) == 0 && isfinite(*value);
}

static ecgz_status parse_count(const parser *in, span field, const char *what, uint64_t *count)
{
    double value = 0;
    if (!is_number(field, &value) || value < 0 || value > MAX_COUNT || value != floor(value))
        return bad_field(in, what, field);
    *count = (uint64_t)value;
    return ECGZ_OK;
}

// Signal lines.

// FORMAT[xSAMPLES][:SKEW][+OFFSET]
static ecgz_status parse_format(parser *in, signal_line *signal)
{
    span field = next_field(in);
    span text = field;
    uint64_t number = 0;
    uint64_t samples = 1;
    uint64_t skew = 0;
    bool valid = take_digits(&text, &number);
    while (valid && span_size(text) > 0) {
        char mark = *text.start++;
        uint64_t *value = mark == 'x' ? &samples : mark == ':' ? &skew : &signal->offset;
        valid = (mark == 'x' || mark == ':' || mark == '+') && take_digits(&text, value);
    }
    signal->format = valid && number <= UINT16_MAX ? sample_format_find((int)number) : NULL;
    if (!signal->format)
        return bad_field(in, "a WFDB sample format", field);
    if (samples > ECGZ_MAX_BLOCK_SAMPLES || skew > ECGZ_MAX_BLOCK_SAMPLES)
        return FAIL(in->error, ECGZ_ERROR_UNSUPPORTED,
                    "line %zu: the frame or the skew in \"%.*s\" is past the limit of %d",
                    in->number, QUOTED(field), ECGZ_MAX_BLOCK_SAMPLES);
    signal->frame_samples = (uint32_t)MAX(samples, 1);
    signal->skew = (uint32_t)skew;
    return ECGZ_OK;
}

// GAIN[(BASELINE)][/UNITS]
static ecgz_status parse_gain(parser *in, signal_line *signal)
{
    span field = next_field(in);
    span text = field;
    real_take(&text, &signal->gain);
    signal->gain_text = (span){field.start, text.start};
    if (signal->gain == 0 || !isfinite(signal->gain))
        signal->gain = DEFAULT_GAIN;
    if (span_take(&text, "(")) {
        const char *start = text.start;
        bool valid = real_take(&text, &signal->baseline) && isfinite(signal->baseline);
        signal->baseline_text = (span){start, text.start};
        if (!valid || !span_take(&text, ")"))
            return bad_field(in, "a gain with a baseline", field);
    }
    if (span_size(text) > 0 && !span_take(&text, "/"))
        return bad_field(in, "a gain", field);
    signal->units = text;
    return ECGZ_OK;
}

// The numbers between the gain and the description.
static ecgz_status parse_converter(parser *in, signal_line *signal)
{
    span zero_text = span_of("");
    span unused = span_of("");
    double block_size = 0;
    const struct {
        const char *what;
        double *value;
        span *text;
    } fields[] = {
        {"a resolution", &signal->resolution, &unused},
        {"an ADC zero", &signal->zero, &zero_text},
        {"a first value", &signal->first, &signal->first_text},
        {"a checksum", &signal->checksum, &signal->checksum_text},
        {"a block size", &block_size, &unused},
    };
    for (size_t i = 0; i < COUNT_OF(fields) && span_size(in->fields) > 0; i++) {
        if (is_letter(*in->fields.start)) {
            warn(in->options, "%s: line %zu lacks %s; \"%.*s\" is taken as the description",
                 in->path, in->number, fields[i].what, QUOTED(in->fields));
            break;
        }
        *fields[i].text = next_field(in);
        if (!is_number(*fields[i].text, fields[i].value))
            return bad_field(in, fields[i].what, *fields[i].text);
    }
    if (span_size(signal->first_text) == 0)
        signal->first = signal->zero;
    if (span_size(signal->baseline_text) == 0) {
        signal->baseline = signal->zero;
        signal->baseline_text = zero_text;
    }
    return ECGZ_OK;
}

static ecgz_status parse_signal(parser *in, signal_line *signal)
{
    span none = span_of("");
    *signal = (signal_line){
        .line = in->line, .baseline_text = none, .first_text = none, .checksum_text = none};
    signal->file = next_field(in);
    TRY(parse_format(in, signal));
    TRY(parse_gain(in, signal));
    TRY(parse_converter(in, signal));
    signal->label = in->fields;
    return ECGZ_OK;
}

static ecgz_status parse_segment(parser *in, segment_line *segment)
{
    segment->name = next_field(in);
    return parse_count(in, next_field(in), "a segment's length", &segment->frame_count);
}

// The record line.

// A name may hold a folder, so "data/2" has two segments only if a segment's line follows.
static bool take_segment_count(parser ahead, span *name, uint64_t *count)
{
    const char *slash = name->end;
    while (slash > name->start && is_digit(slash[-1]))
        slash--;
    span digits = {slash, name->end};
    if (slash-- == name->start || *slash != '/' || !take_digits(&digits, count))
        return false;
    if (next_data_line(&ahead)) {
        span first = next_field(&ahead);
        next_field(&ahead);
        bool names_file = span_find(first, ".dat|.mat") == first.end;
        if (names_file || (span_size(ahead.fields) > 0 && *ahead.fields.start != '#'))
            return false;
    }
    name->end = slash;
    return true;
}

// RATE[/COUNTER[(BASE)]]
static ecgz_status parse_rate(parser *in, wfdb_header *header)
{
    span field = next_field(in);
    span text = field;
    double rate = 0;
    real_take(&text, &rate);
    if (!(rate >= 0 && rate <= MAX_RATE) || (span_size(text) > 0 && *text.start != '/'))
        return bad_field(in, "a sampling rate", field);
    header->rate_text = (span){field.start, text.start};
    header->frame_rate = rate > 0 ? rate : DEFAULT_RATE;
    return ECGZ_OK;
}

static ecgz_status parse_record(parser *in, wfdb_header *header, uint64_t *signal_count)
{
    header->name = next_field(in);
    header->count_text = next_field(in);
    TRY(parse_count(in, header->count_text, "a number of signals", signal_count));
    TRY(parse_rate(in, header));
    header->length_text = next_field(in);
    if (span_size(header->length_text) > 0)
        TRY(parse_count(in, header->length_text, "a length", &header->frame_count));
    span when = in->fields;
    while (span_size(in->fields) > 0) {
        if (!start_parse_field(next_field(in), &header->start)) {
            warn(in->options, "%s: \"%.*s\" is not a whole time and date; it is kept as it is",
                 in->path, QUOTED(when));
            break;
        }
    }
    return ECGZ_OK;
}

// The whole text.

static ecgz_status parse_lines(parser *in, wfdb_header *header, bool segmented, uint64_t count)
{
    const char *what = segmented ? "segments" : "signals";
    int limit = segmented ? MAX_SEGMENTS : ECGZ_MAX_SIGNALS;
    if (count > (uint64_t)limit)
        return FAIL(in->error, ECGZ_ERROR_UNSUPPORTED, "has more %s than the limit of %d", what,
                    limit);
    if (segmented) {
        header->segment_count = count;
        header->segments = arena_alloc(in->memory, count, sizeof *header->segments);
    } else {
        header->signal_count = count;
        header->signals = arena_alloc(in->memory, count, sizeof *header->signals);
    }
    if (segmented ? !header->segments : !header->signals)
        return FAIL_MEMORY(in->error);
    for (size_t i = 0; i < count; i++) {
        if (!next_data_line(in))
            return FAIL(in->error, ECGZ_ERROR_FORMAT, "declares %zu %s but lists %zu",
                        (size_t)count, what, i);
        TRY(segmented ? parse_segment(in, &header->segments[i])
                      : parse_signal(in, &header->signals[i]));
    }
    if (next_data_line(in))
        warn(in->options, "%s: line %zu follows the %zu %s declared; it is kept but not read",
             in->path, in->number, (size_t)count, what);
    return ECGZ_OK;
}

// The length of the UTF-8 sequence that the text starts with; 0 if it is not one.
static size_t utf8_length(span text)
{
    uint8_t first = (uint8_t)*text.start;
    size_t length = first < 0x80 ? 1 : first < 0xc2 || first > 0xf4 ? 0 : 2;
    length += length == 2 ? (first >= 0xe0) + (first >= 0xf0) : 0;
    for (size_t i = 1; i < length; i++)
        if (i >= span_size(text) || (text.start[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

// Writes up to twice the text's size, and no more than `limit`. Returns the end.
static char *put_utf8(char *out, span text, size_t limit)
{
    const size_t longest = 4;
    for (const char *start = out;
         span_size(text) > 0 && (size_t)(out - start) + longest <= limit;) {
        uint8_t byte = (uint8_t)*text.start;
        size_t length = utf8_length(text);
        if (length == 0) {
            *out++ = (char)(0xc0 | byte >> 6);
            *out++ = (char)(0x80 | (byte & 0x3f));
        } else {
            memcpy(out, byte < ' ' ? " " : text.start, length);
            out += length;
        }
        text.start += MAX(length, 1);
    }
    return out;
}

char *header_text_copy(arena *memory, span text, size_t limit)
{
    char *copy = arena_alloc(memory, 2 * span_size(text) + 1, 1);
    if (copy)
        put_utf8(copy, text, limit);
    return copy;
}

static ecgz_status gather_notes(parser in, wfdb_header *header)
{
    char *notes = arena_alloc(in.memory, 2 * span_size(in.rest) + 1, 1);
    if (!notes)
        return FAIL_MEMORY(in.error);
    header->notes = notes;
    while (next_line(&in)) {
        if (span_size(in.line) > MAX_HEADER_LINE)
            return FAIL(in.error, ECGZ_ERROR_UNSUPPORTED,
                        "line %zu is longer than the limit of %d bytes", in.number,
                        MAX_HEADER_LINE);
        if (span_take(&in.fields, "#")) {
            notes = put_utf8(notes, span_trim(in.fields), SIZE_MAX);
            *notes++ = '\n';
        }
    }
    return ECGZ_OK;
}

static bool is_utf16(span text)
{
    return span_size(text) >= 2 && (text.start[0] == '\0' || text.start[1] == '\0' ||
                                    span_take(&text, "\xff\xfe") || span_take(&text, "\xfe\xff"));
}

ecgz_status header_parse(span text, const char *path, const ecgz_file_options *options,
                         arena *memory, wfdb_header *header, ecgz_error *error)
{
    parser in = parser_over(text);
    in.path = path;
    in.options = options;
    in.memory = memory;
    in.error = error;
    *header = (wfdb_header){.text = text};
    if (is_utf16(text))
        return FAIL(error, ECGZ_ERROR_FORMAT,
                    "is UTF-16 or binary, and a WFDB header is plain text; save it as UTF-8");
    TRY(gather_notes(in, header));
    if (!next_data_line(&in))
        return FAIL(error, ECGZ_ERROR_FORMAT, "has no record line, so it is not a WFDB header");
    uint64_t count = 0;
    uint64_t segment_count = 0;
    TRY(parse_record(&in, header, &count));
    bool segmented = take_segment_count(in, &header->name, &segment_count);
    return parse_lines(&in, header, segmented, segmented ? segment_count : count);
}

ecgz_status header_load(input_list *inputs, const char *path, const ecgz_file_options *options,
                        arena *memory, wfdb_header *header, ecgz_error *error)
{
    input_file *file = NULL;
    TRY(input_open(inputs, path, &file, error));
    if (file->size > MAX_HEADER_SIZE)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "%s: is larger than the limit of %d bytes for a header", path, MAX_HEADER_SIZE);
    char *text = arena_alloc(memory, file->size, 1);
    if (!text)
        return FAIL_MEMORY(error);
    TRY(input_read(file, 0, text, file->size, error));
    input_close(file);
    ecgz_status status =
        header_parse(span_over(text, file->size), path, options, memory, header, error);
    if (status != ECGZ_OK)
        error_locate(error, "%s", path);
    return status;
}
