#include "base/parallel.h"
#include "dsp/qrs.h"
#include "methods/paper/paper.h"
#include "methods/paper/rational.h"

typedef struct {
    const track *track;
    segment_list segments;
    rational_header header;
    double *average;
    byte_reader *groups;
} rational_reading;

static void report_average(track_reading *reading, const rational_reading *self)
{
    const rational_header *header = &self->header;
    block_report *report = reading->report;
    report->shape_count++;
    report->rational_shape_count++;
    if (!report->on_shape)
        return;
    float *values = arena_alloc(&reading->memory, header->average_length, sizeof *values);
    if (!values)
        return;
    for (size_t i = 0; i < header->average_length; i++)
        values[i] = (float)self->average[i];
    mt_system system = system_of(header, &header->average.choice);
    double poles[2 * MT_MAX_POLES];
    int multiplicity[MT_MAX_POLES];
    for (size_t i = 0; i < system.architecture.pole_count; i++) {
        complex_store(poles + 2 * i, system.poles[i]);
        multiplicity[i] = system.architecture.multiplicity[i];
    }
    double anchor = BEAT_LEAD_IN_SECONDS * self->track->rate + 0.5;
    shape_view view = {.track = reading->index,
                       .values = values,
                       .length = header->average_length,
                       .anchor = (size_t)MIN(anchor, (double)header->average_length - 1),
                       .pole_count = system.architecture.pole_count,
                       .poles = poles,
                       .multiplicity = multiplicity};
    for (size_t i = 0; i < self->segments.count; i++)
        view.beat_count += self->segments.items[i].is_beat;
    report->on_shape(report->context, &view);
}

static bool read_average(track_reading *reading, rational_reading *self)
{
    rational_header *header = &self->header;
    code_average_beat(&reading->stream, header);
    if (!fields_require(&reading->stream, header->average_length <= self->segments.longest))
        return false;
    self->average = arena_alloc(&reading->memory, self->segments.longest, sizeof(double));
    if (!self->average)
        return false;
    if (header->average.norm > 0) {
        synthesize_shape(header, &header->average, self->average, header->average_length);
        report_average(reading, self);
        report_bits(reading, PART_SHAPES);
    }
    return true;
}

static bool find_groups(track_reading *reading, rational_reading *self)
{
    field_stream *stream = &reading->stream;
    size_t count = group_count(&self->segments);
    self->groups = arena_alloc(&reading->memory, count, sizeof *self->groups);
    if (!self->groups)
        return false;
    code_padding(stream);
    size_t bytes = stream->in.left;
    for (size_t group = 0; group < count; group++)
        self->groups[group] = reader_split(&stream->in, reader_varint(&stream->in));
    stream->bit_count += 8 * bytes;
    report_bits(reading, PART_WEIGHTS);
    return fields_sound(stream);
}

static ecgz_status restore_group(void *context, size_t group, ecgz_error *error)
{
    (void)error;
    const rational_reading *self = context;
    const rational_header *header = &self->header;
    field_stream stream = field_reader(self->groups[group]);
    rational_beat beat = {0};
    double values[MAX_SEGMENT_LENGTH];
    for (size_t i = group * GROUP_SEGMENTS; i < group_end(&self->segments, group); i++) {
        segment span = self->segments.items[i];
        code_rational_beat(&stream, header, &beat);
        if (!fields_sound(&stream))
            return ECGZ_ERROR_DAMAGED;
        synthesize_shape(header, &beat.shape, values, span.length);
        add_line(endpoint_value(header, beat.first), endpoint_value(header, beat.last), values,
                 span.length);
        for (size_t n = 0; n < span.length && span.is_beat; n++)
            values[n] += self->average[n];
        store_samples(self->track, span.start, values, span.length);
    }
    code_padding(&stream);
    return fields_require(&stream, stream.in.left == 0) ? ECGZ_OK : ECGZ_ERROR_DAMAGED;
}

static void decode_rational_track(track_reading *reading)
{
    rational_reading self = {.track = reading->track};
    if (!read_segments(reading, &self.segments))
        return;
    code_rational_header(&reading->stream, &self.header);
    report_bits(reading, PART_WEIGHTS);
    if (!fields_sound(&reading->stream) || !read_average(reading, &self) ||
        !find_groups(reading, &self))
        return;
    ecgz_status status =
        parallel_for(reading->threads, group_count(&self.segments), restore_group, &self, NULL);
    fields_require(&reading->stream, status == ECGZ_OK);
}

ecgz_status rational_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    return decode_tracks(decode_rational_track, job, in, error);
}
