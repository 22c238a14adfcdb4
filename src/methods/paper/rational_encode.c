// The basic and aligned algorithms of section VI-B.
#include "base/parallel.h"
#include "methods/paper/paper.h"
#include "methods/paper/rational.h"

enum {
    REMEMBERED_BEATS = 5, // The paper's anb.
    AVERAGED_BEATS = 30,
};

// The search may overlook this share of a beat's energy: about a third of the usual error.
static const double NEGLIGIBLE_SHARE = 2e-3;

// Rounding to whole steps leaves this much squared error in each sample.
static const double ROUNDING_ERROR = 1.0 / 12;

// A shape's norm is at most this many times the range of the samples.
static const double NORM_PER_RANGE = 4;

typedef struct {
    const track_job *job;
    segment_list segments;
    rational_header header;
    double *average; // As the decoder gets it, with zeros to the length of the longest segment.
    byte_buffer *groups;
} rational_writing;

// What one thread fits shapes with.
typedef struct {
    const rational_header *header;
    const mt_space *space;
    double alpha;
    mt_search *search;
    double *values;
    size_t count;
    double energy; // That errors are measured against.
    mt_choice recent[REMEMBERED_BEATS];
    size_t fitted;
} fitter;

static bool fitter_open(fitter *self, const rational_writing *writing, const mt_space *space,
                        arena *memory)
{
    const ecgz_options *options = writing->job->options;
    mt_settings settings = {.space = space,
                            .pole_bits = options->pole_bits,
                            .swarm_size = options->swarm_size,
                            .iterations = options->iterations,
                            .polish = options->polish,
                            .longest = writing->segments.longest,
                            .simd = writing->job->machine.simd};
    *self = (fitter){.header = &writing->header, .space = space, .alpha = options->alpha};
    self->search = mt_search_new(memory, &settings);
    self->values = arena_alloc(memory, settings.longest, sizeof *self->values);
    return !memory->failed;
}

static double energy_about_mean(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    double mean = sum / (double)count;
    double energy = 0;
    for (size_t i = 0; i < count; i++)
        energy += (values[i] - mean) * (values[i] - mean);
    return MAX(energy, ROUNDING_ERROR * (double)count);
}

// Eq. 16.
static double compression_cost(void *context, const mt_candidate *candidate)
{
    const fitter *self = context;
    const mt_architecture *architecture = &self->space->architectures[candidate->architecture];
    size_t complexity = architecture->pole_count + mt_coefficient_count(architecture);
    double prd = 100 * sqrt(MAX(candidate->squared_error, 0) / self->energy);
    double rcr = 100 * 2 * (double)complexity / (double)self->count;
    return self->alpha * prd + (1 - self->alpha) * rcr;
}

// Projects the loaded values on the shape's system. The norm is rounded up, so that every
// coefficient stays on the grid.
static void quantize_coefficients(fitter *self, rational_shape *shape)
{
    const rational_header *header = self->header;
    mt_system system = system_of(header, &shape->choice);
    size_t count = mt_coefficient_count(&system.architecture);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    mt_search_coefficients(self->search, &system, coefficients);
    double energy = 0;
    for (size_t j = 0; j < count; j++)
        energy += complex_energy(coefficients[j]);
    int code = energy > 0 ? scale_code(sqrt(energy)) : 0;
    int norm = (code - header->least_norm + NORM_STRIDE - 1) / NORM_STRIDE;
    shape->norm = CLAMP(norm, 1, LAST_NORM);
    double shrink = 1 / norm_value(header, shape->norm);
    for (size_t j = 0; j < count; j++)
        shape->coefficients[j] =
            polar_quantize(complex_scale(shrink, coefficients[j]), header->coefficient_bits);
}

static bool rounds_to_nothing(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(values[i]) >= 0.5)
            return false;
    return true;
}

// MDHPSO on the fitter's values, with the last few results in its first swarm (section VI-C1).
static mt_choice choose_system(fitter *self, uint64_t random_seed)
{
    mt_search_load(self->search, self->values, self->count);
    mt_goal goal = {.cost = compression_cost,
                    .context = self,
                    .negligible_error = NEGLIGIBLE_SHARE * self->energy,
                    .seeds = self->recent,
                    .seed_count = MIN(self->fitted, REMEMBERED_BEATS),
                    .random_seed = random_seed};
    mt_choice choice = mt_search_run(self->search, &goal);
    self->recent[self->fitted++ % REMEMBERED_BEATS] = choice;
    return choice;
}

// The linear correction of section VI-A1.
static void remove_endpoint_line(double first, double last, double *values, size_t count)
{
    add_line(-first, -last, values, count);
}

// ---- The average beat

// Sums the first beats, padded with zeros, into the fitter's values; `room` holds one beat.
static void average_first_beats(const rational_writing *self, fitter *fit, double *room)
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
    fitter fit;
    if (!fitter_open(&fit, self, &space, self->job->memory))
        return FAIL_MEMORY(error);
    average_first_beats(self, &fit, self->average);
    if (!rounds_to_nothing(fit.values, fit.count)) {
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

static rational_beat fit_beat(const rational_writing *self, fitter *fit, size_t index)
{
    const rational_header *header = &self->header;
    segment span = self->segments.items[index];
    double *values = fit->values;
    load_samples(self->job->track, span.start, values, span.length);
    fit->count = span.length;
    fit->energy = energy_about_mean(values, span.length);
    for (size_t n = 0; n < span.length; n++)
        values[n] = without_average(self, span, n);

    rational_beat beat = {.first = nearest_endpoint(header, values[0]),
                          .last = nearest_endpoint(header, values[span.length - 1])};
    remove_endpoint_line(endpoint_value(header, beat.first), endpoint_value(header, beat.last),
                         values, span.length);
    if (!rounds_to_nothing(values, span.length)) {
        beat.shape.choice = choose_system(fit, self->job->options->seed + index);
        quantize_coefficients(fit, &beat.shape);
    }
    return beat;
}

static ecgz_status write_group(void *context, size_t group, ecgz_error *error)
{
    const rational_writing *self = context;
    arena memory = {0};
    fitter fit;
    bool opened = fitter_open(&fit, self, &self->header.space, &memory);
    field_stream stream = field_writer(&self->groups[group]);
    for (size_t i = group * GROUP_SEGMENTS; opened && i < group_end(&self->segments, group); i++) {
        rational_beat beat = fit_beat(self, &fit, i);
        code_rational_beat(&stream, &self->header, &beat);
    }
    code_padding(&stream);
    arena_free(&memory);
    return opened && !self->groups[group].failed ? ECGZ_OK : FAIL_MEMORY(error);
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
    TRY(cut_segments(job->track, job->memory, &self.segments, error));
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
