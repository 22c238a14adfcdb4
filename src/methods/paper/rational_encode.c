// The basic and aligned algorithms of section VI-B.
#include "base/parallel.h"
#include "methods/paper/alignment.h"
#include "methods/paper/paper.h"
#include "methods/paper/shape_fit.h"

// Times that the polish fits the line to what the shape leaves, and the shape to what is then left.
enum {
    LINE_ROUNDS = 2
};

// A shape's norm is at most this many times the range of the samples.
static const double NORM_PER_RANGE = 4;

typedef struct {
    const track_job *job;
    segment_list segments;
    rational_header header;
    double *average; // As the decoder gets it, with zeros to the length of the longest segment.
    byte_buffer *groups;
} rational_writing;

// The linear correction of section VI-A1.
static void remove_endpoint_line(double first, double last, double *values, size_t count)
{
    add_line(-first, -last, values, count);
}

// ---- The average beat

// Sums the first beats, padded with zeros, into the fitter's values; `room` holds one beat.
static void average_first_beats(const rational_writing *self, shape_fitter *fit, double *room)
{
    size_t beats = 0;
    for (size_t i = 0; i < self->segments.count && beats < AVERAGED_BEATS; i++) {
        segment span = self->segments.items[i];
        if (!span.is_beat)
            continue;
        load_samples(self->job->track, span.start, room, span.length);
        remove_endpoint_line(room[0], room[span.length - 1], room, span.length);
        for (size_t n = 0; n < span.length; n++)
            fit->values[n] += room[n];
        fit->count = MAX(fit->count, span.length);
        beats++;
    }
    for (size_t n = 0; n < fit->count; n++)
        fit->values[n] /= (double)beats;
}

// Section VI-B2: the average is fitted in the last architecture of the space.
static ecgz_status fit_average(rational_writing *self, ecgz_error *error)
{
    rational_header *header = &self->header;
    size_t last = header->space.count - 1;
    mt_space space = {.count = 1, .architectures = {header->space.architectures[last]}};
    shape_fitter fit =
        shape_fitter_new(self->job->memory, self->job, header, &space, self->segments.longest);
    if (self->job->memory->failed)
        return FAIL_MEMORY(error);
    average_first_beats(self, &fit, self->average);
    if (!rounds_to_nothing(&fit)) {
        fit.alpha = 1;
        fit.energy = energy_about_mean(fit.values, fit.count);
        header->average_length = fit.count;
        header->average.choice = choose_system(&fit, self->job->options->seed);
        header->average.choice.architecture = last;
        quantize_coefficients(&fit, &header->average);
    }
    synthesize_shape(header, &header->average, self->average, fit.count);
    return ECGZ_OK;
}

// ---- The beats

static double without_average(const rational_writing *self, segment span, size_t offset)
{
    return self->job->track->samples[span.start + offset] -
           (span.is_beat ? self->average[offset] : 0);
}

static void choose_endpoint_range(rational_writing *self)
{
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (size_t i = 0; i < self->segments.count; i++) {
        segment span = self->segments.items[i];
        double first = without_average(self, span, 0);
        double last = without_average(self, span, span.length - 1);
        lowest = fmin(lowest, fmin(first, last));
        highest = fmax(highest, fmax(first, last));
    }
    self->header.lowest_endpoint = (int64_t)floor(lowest);
    self->header.endpoint_range = (uint64_t)(ceil(highest) - floor(lowest));
}

static int nearest_endpoint(const rational_header *header, double value)
{
    double share =
        (value - (double)header->lowest_endpoint) / (double)MAX(header->endpoint_range, 1);
    return (int)CLAMP(share * LAST_ENDPOINT + 0.5, 0, LAST_ENDPOINT);
}

// Gives the fitter what the average and the beat's line leave of a segment.
static void load_remainder(const rational_writing *self, segment span, const rational_beat *beat,
                           shape_fitter *fit)
{
    for (size_t n = 0; n < span.length; n++)
        fit->values[n] = without_average(self, span, n);
    remove_endpoint_line(endpoint_value(&self->header, beat->first),
                         endpoint_value(&self->header, beat->last), fit->values, span.length);
}

// A line through two noisy samples is not the best one. This sets that of least squares.
static void refit_line(const rational_writing *self, segment span, rational_beat *beat,
                       double *room)
{
    synthesize_shape(&self->header, &beat->shape, room, span.length);
    double count = span.length;
    double sum = 0;
    double moment = 0;
    for (size_t n = 0; n < span.length; n++) {
        double left = without_average(self, span, n) - room[n];
        sum += left;
        moment += left * ((double)n - (count - 1) / 2);
    }
    double half_rise = 6 * moment / (count * (count + 1));
    beat->first = nearest_endpoint(&self->header, sum / count - half_rise);
    beat->last = nearest_endpoint(&self->header, sum / count + half_rise);
}

static rational_beat fit_beat(const rational_writing *self, shape_fitter *fit, size_t index)
{
    const ecgz_options *options = self->job->options;
    segment span = self->segments.items[index];
    load_samples(self->job->track, span.start, fit->values, span.length);
    fit->count = span.length;
    fit->energy = energy_about_mean(fit->values, span.length);

    rational_beat beat = {
        .first = nearest_endpoint(&self->header, without_average(self, span, 0)),
        .last = nearest_endpoint(&self->header, without_average(self, span, span.length - 1))};
    load_remainder(self, span, &beat, fit);
    if (rounds_to_nothing(fit))
        return beat;
    beat.shape.choice = choose_system(fit, options->seed + index);
    quantize_coefficients(fit, &beat.shape);
    for (int round = 0; options->polish && round < LINE_ROUNDS; round++) {
        refit_line(self, span, &beat, fit->values);
        load_remainder(self, span, &beat, fit);
        quantize_coefficients(fit, &beat.shape);
    }
    return beat;
}

static ecgz_status write_group(void *context, size_t group, ecgz_error *error)
{
    const rational_writing *self = context;
    arena memory = {0};
    shape_fitter fit = shape_fitter_new(&memory, self->job, &self->header, &self->header.space,
                                        self->segments.longest);
    bool opened = !memory.failed;
    field_stream stream = field_writer(&self->groups[group]);
    for (size_t i = group * GROUP_SEGMENTS; opened && i < group_end(&self->segments, group); i++) {
        rational_beat beat = fit_beat(self, &fit, i);
        code_rational_beat(&stream, &self->header, &beat);
    }
    code_padding(&stream);
    arena_free(&memory);
    if (!opened || self->groups[group].failed)
        return FAIL_MEMORY(error);
    return progress_add(self->job->progress, group_samples(&self->segments, group), error);
}

static ecgz_status write_groups(rational_writing *self, byte_buffer *out, ecgz_error *error)
{
    size_t count = group_count(&self->segments);
    self->groups = arena_alloc(self->job->memory, count, sizeof *self->groups);
    if (!self->groups)
        return FAIL_MEMORY(error);
    ecgz_status status = parallel_for(self->job->machine.threads, count, write_group, self, error);
    for (size_t group = 0; group < count; group++) {
        buffer_put_varint(out, self->groups[group].size);
        buffer_put(out, self->groups[group].data, self->groups[group].size);
        buffer_free(&self->groups[group]);
    }
    return status;
}

// ---- The track

static int least_norm_for(const track *signal)
{
    int32_t lowest = signal->samples[0];
    int32_t highest = lowest;
    for (size_t i = 0; i < signal->count; i++) {
        lowest = MIN(lowest, signal->samples[i]);
        highest = MAX(highest, signal->samples[i]);
    }
    int code = scale_code(NORM_PER_RANGE * (1.0 + highest - lowest));
    return code - LAST_NORM * NORM_STRIDE;
}

static ecgz_status encode_rational_track(const track_job *job, bool aligned, byte_buffer *out,
                                         ecgz_error *error)
{
    rational_writing self = {.job = job,
                             .header = {.pole_bits = job->options->pole_bits,
                                        .coefficient_bits = job->options->coefficient_bits,
                                        .least_norm = least_norm_for(job->track)}};
    TRY(mt_space_parse(job->options->architectures, &self.header.space, error));
    TRY(cut_segments(job->track, aligned ? CUT_ALIGNED : CUT_AS_DETECTED, job->memory,
                     &self.segments, error));
    self.average = arena_alloc(job->memory, self.segments.longest, sizeof *self.average);
    if (!self.average)
        return FAIL_MEMORY(error);
    if (aligned)
        TRY(fit_average(&self, error));
    choose_endpoint_range(&self);

    field_stream stream = field_writer(out);
    write_segments(&stream, &self.segments);
    code_rational_header(&stream, &self.header);
    code_average_beat(&stream, &self.header);
    code_padding(&stream);
    return write_groups(&self, out, error);
}

static ecgz_status encode_basic_track(const track_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_rational_track(job, false, out, error);
}

static ecgz_status encode_aligned_track(const track_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_rational_track(job, true, out, error);
}

ecgz_status basic_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_tracks(encode_basic_track, job, out, error);
}

ecgz_status aligned_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_tracks(encode_aligned_track, job, out, error);
}

ecgz_status rational_check(const ecgz_options *options, ecgz_error *error)
{
    mt_space space;
    return mt_space_parse(options->architectures, &space, error);
}
