#include "formats/wfdb/header.h"

#include "formats/encoding.h"
#include "formats/wfdb/start.h"

#define MAX_RATE 1e12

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
        if (names_file || has_field(&ahead))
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
    take_real(in, &text, &rate);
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
    while (has_field(in)) {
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
                      : signal_line_parse(in, &header->signals[i]));
    }
    if (next_data_line(in))
        warn(in->options, "%s: line %zu follows the %zu %s declared; it is kept but not read",
             in->path, in->number, (size_t)count, what);
    return ECGZ_OK;
}

static ecgz_status gather_notes(parser in, wfdb_header *header)
{
    char *notes = arena_alloc(in.memory, span_size(in.rest) + 1, 1);
    if (!notes)
        return FAIL_MEMORY(in.error);
    size_t size = 0;
    while (next_line(&in)) {
        if (span_size(in.line) > MAX_HEADER_LINE)
            return FAIL(in.error, ECGZ_ERROR_UNSUPPORTED,
                        "line %zu is longer than the limit of %d bytes", in.number,
                        MAX_HEADER_LINE);
        if (span_take(&in.fields, "#")) {
            span note = span_trim(in.fields);
            memcpy(notes + size, note.start, span_size(note));
            size += span_size(note);
            notes[size++] = '\n';
        }
    }
    header->notes = to_utf8(in.memory, span_over(notes, size), NULL);
    return header->notes ? ECGZ_OK : FAIL_MEMORY(in.error);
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
