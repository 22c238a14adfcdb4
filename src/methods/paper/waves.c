#include "methods/paper/waves.h"

#include "methods/paper/paper.h"
#include "varpro/hermite.h"

enum {
    RISE_ORDER = 3
};

bool next_wave(wave_cursor *cursor)
{
    cursor->start += cursor->length;
    const segment *span = &cursor->segments->items[cursor->segment];
    if (cursor->start == span->start + span->length) {
        if (++cursor->segment == cursor->segments->count)
            return false;
        span++;
    }
    const wave_header *header = cursor->header;
    size_t offset = cursor->start - span->start;
    size_t end = span->length;
    if (span->is_beat && offset < header->qrs_end)
        end = MIN(end, offset < header->qrs_start ? header->qrs_start : header->qrs_end);
    size_t parts = (end - offset + header->longest - 1) / header->longest;
    cursor->length = (end - offset) / parts;
    return true;
}

void code_wave_header(field_stream *stream, wave_header *header)
{
    header->qrs_start = code_up_to(stream, MAX_SEGMENT_LENGTH, header->qrs_start);
    header->qrs_end = code_up_to(stream, MAX_SEGMENT_LENGTH, header->qrs_end);
    header->longest = 1 + code_up_to(stream, MAX_SEGMENT_LENGTH - 1, header->longest - 1);
    header->level_step_code =
        (int)code_field(stream, SCALE_BITS, (uint64_t)header->level_step_code);
    header->first_level =
        unzigzag(code_exp_golomb(stream, RISE_ORDER, zigzag(header->first_level)));
    header->step_code = (int)code_field(stream, SCALE_BITS, (uint64_t)header->step_code);
    fields_require(stream, header->qrs_start <= header->qrs_end);
}

void code_wave(field_stream *stream, size_t length, wave *fields)
{
    fields->rise = unzigzag(code_exp_golomb(stream, RISE_ORDER, zigzag(fields->rise)));
    fields->function_count =
        code_up_to(stream, MIN(length, MAX_WAVE_FUNCTIONS), fields->function_count);
    if (fields->function_count > 0)
        fields->dilation = (int)code_up_to(stream, DILATION_COUNT - 1, (uint64_t)fields->dilation);
    code_field_array(stream, fields->coefficients, fields->function_count);
}

// `room` holds twice `length` values.
static void add_functions(const wave *fields, double step, double *room, double *values,
                          size_t length)
{
    hermite_series series;
    for (size_t order = 0; order < fields->function_count; order++) {
        if (order == 0)
            series = hermite_series_start(length, dilation_value(fields->dilation, length), room);
        else
            hermite_series_next(&series);
        double coefficient = step * (double)unzigzag(fields->coefficients[order]);
        for (size_t n = 0; n < length; n++)
            values[n] += coefficient * series.function[n];
    }
}

void decode_wave_track(track_reading *reading)
{
    segment_list segments;
    if (!read_segments(reading, &segments))
        return;
    double *values = arena_alloc(&reading->memory, segments.longest, sizeof *values);
    double *room = arena_alloc(&reading->memory, 2 * segments.longest, sizeof *room);
    if (reading->memory.failed)
        return;
    wave_header header = {0};
    code_wave_header(&reading->stream, &header);
    wave_cursor cursor = {.header = &header, .segments = &segments};
    wave fields = {0};
    double level = scale_value(header.level_step_code) * (double)header.first_level;
    while (fields_sound(&reading->stream) && next_wave(&cursor)) {
        code_wave(&reading->stream, cursor.length, &fields);
        double from = level;
        level += scale_value(header.level_step_code) * (double)fields.rise;
        for (int n = 0; n < (int)cursor.length; n++)
            values[n] = wave_line(from, level, cursor.length, n);
        add_functions(&fields, scale_value(header.step_code), room, values, cursor.length);
        store_samples(reading->track, cursor.start, values, cursor.length);
    }
    report_bits(reading, PART_WEIGHTS);
}

ecgz_status hermite_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    return decode_tracks(decode_wave_track, job, in, error);
}
