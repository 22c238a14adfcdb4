#include "base/parallel.h"
#include "dsp/qrs.h"
#include "methods/paper/budget_search.h"
#include "methods/paper/paper.h"
#include "methods/paper/waves.h"
#include "varpro/hermite.h"
#include "varpro/linear.h"

enum {
    LEVEL_REACH = 2, // A line ends at the mean of the samples this near.
    GROUP_WAVES = 256,
    COARSE_DILATION_STRIDE = 3,
};

// The QRS complex is taken to reach this far to each side of its centre.
static const double QRS_REACH_SECONDS = 0.06;

// Waves are halved until their functions can bring the error down to this share of that allowed.
static const double REACHABLE_SHARE = 0.6;

static const double LEVEL_STEP_PER_STEP = 0.5;

typedef struct {
    size_t start;
    size_t length;
    int64_t from; // The line's ends, in level steps.
    int64_t to;
    int dilation;
    size_t count; // Of the coefficients known.
    double coefficients[MAX_WAVE_FUNCTIONS];
    double unreached; // The squared error left with all of them.
} wave_fit;

typedef struct {
    const track *track;
    progress_meter *progress; // NULL after the first pass, so that a sample counts once.
    segment_list segments;
    wave_header header;
    double likely_price;
    arena wave_memory;
    wave_fit *waves;
    size_t wave_count;
} wave_writing;

// Chooses how many functions to keep. Returns their bits at the price, less the error they remove.
static double quantize_wave(const wave_fit *fit, double step, double bit_price, wave *fields)
{
    *fields = (wave){.rise = fit->to - fit->from, .dilation = fit->dilation};
    double least_cost = 0;
    double removed = 0;
    uint64_t all = 0;
    for (size_t order = 0; order < fit->count; order++) {
        double coefficient = fit->coefficients[order];
        int64_t steps = steps_in(coefficient, step);
        double left = coefficient - step * (double)steps;
        removed += coefficient * coefficient - left * left;
        all |= fields->coefficients[order] = zigzag(steps);
        // The dilation and the width take about as much as two coefficients.
        double cost = bit_price * (double)(order + 3) * bit_length(all) - removed;
        if (cost < least_cost) {
            least_cost = cost;
            fields->function_count = order + 1;
        }
    }
    return least_cost;
}

static void project_wave(wave_fit *fit, const double *values, double *room)
{
    hermite_series series =
        hermite_series_start(fit->length, dilation_value(fit->dilation, fit->length), room);
    fit->count = MIN(fit->length, MAX_WAVE_FUNCTIONS);
    fit->unreached = linear_dot(values, values, fit->length);
    for (size_t order = 0; order < fit->count; order++) {
        if (order > 0)
            hermite_series_next(&series);
        double coefficient = linear_dot(values, series.function, fit->length);
        fit->coefficients[order] = coefficient;
        fit->unreached -= coefficient * coefficient;
    }
}

typedef struct {
    const double *values;
    double *room;
    double bit_price;
    wave_fit *best;
    double least_cost;
} dilation_search;

static void try_dilation(dilation_search *search, int dilation)
{
    if (dilation < 0 || dilation >= DILATION_COUNT)
        return;
    wave_fit fit = *search->best;
    fit.dilation = dilation;
    project_wave(&fit, search->values, search->room);
    wave fields;
    double cost = quantize_wave(&fit, step_at_price(search->bit_price), search->bit_price, &fields);
    if (cost < search->least_cost ||
        (cost == search->least_cost && fit.unreached < search->best->unreached)) {
        search->least_cost = cost;
        *search->best = fit;
    }
}

// `values` has room for three times the wave.
static void fit_wave(const wave_writing *self, wave_fit *fit, double *values)
{
    double level_step = scale_value(self->header.level_step_code);
    load_samples(self->track, fit->start, values, fit->length);
    for (int n = 0; n < (int)fit->length; n++)
        values[n] -= level_step * wave_line((double)fit->from, (double)fit->to, fit->length, n);
    dilation_search search = {values, values + fit->length, self->likely_price, fit, INFINITY};
    for (int dilation = 1; dilation < DILATION_COUNT; dilation += COARSE_DILATION_STRIDE)
        try_dilation(&search, dilation);
    int coarse = fit->dilation;
    try_dilation(&search, coarse - 1);
    try_dilation(&search, coarse + 1);
}

static ecgz_status fit_group(void *context, size_t group, ecgz_error *error)
{
    const wave_writing *self = context;
    arena memory = {0};
    double *values = arena_alloc(&memory, 3 * self->header.longest, sizeof *values);
    if (!values)
        return FAIL_MEMORY(error);
    size_t first = group * GROUP_WAVES;
    size_t samples = 0;
    for (size_t i = first; i < MIN(first + GROUP_WAVES, self->wave_count); i++) {
        fit_wave(self, &self->waves[i], values);
        samples += self->waves[i].length;
    }
    arena_free(&memory);
    return progress_add(self->progress, samples, error);
}

static int64_t level_at(const wave_writing *self, size_t sample)
{
    size_t first = sample - MIN(sample, LEVEL_REACH);
    size_t end = MIN(sample + LEVEL_REACH + 1, self->track->count);
    double sum = 0;
    for (size_t n = first; n < end; n++)
        sum += self->track->samples[n];
    return steps_in(sum / (double)(end - first), scale_value(self->header.level_step_code));
}

static ecgz_status fit_waves(wave_writing *self, int threads, ecgz_error *error)
{
    const wave_cursor start = {.header = &self->header, .segments = &self->segments};
    self->wave_count = 0;
    for (wave_cursor cursor = start; next_wave(&cursor);)
        self->wave_count++;
    arena_free(&self->wave_memory);
    self->waves = arena_alloc(&self->wave_memory, self->wave_count, sizeof *self->waves);
    if (!self->waves)
        return FAIL_MEMORY(error);
    wave_fit *fit = self->waves;
    int64_t level = self->header.first_level = level_at(self, 0);
    for (wave_cursor cursor = start; next_wave(&cursor); fit++) {
        *fit = (wave_fit){.start = cursor.start, .length = cursor.length, .from = level};
        level = fit->to = level_at(self, cursor.start + cursor.length - 1);
    }
    size_t groups = (self->wave_count + GROUP_WAVES - 1) / GROUP_WAVES;
    return parallel_for(threads, groups, fit_group, self, error);
}

// A wave no longer than its number of functions is restored exactly, so this always ends well.
static ecgz_status fit_short_enough_waves(wave_writing *self, const track_job *job,
                                          ecgz_error *error)
{
    for (size_t *longest = &self->header.longest;;
         *longest = MAX(*longest / 2, MAX_WAVE_FUNCTIONS)) {
        TRY(fit_waves(self, job->machine.threads, error));
        self->progress = NULL;
        double unreached = 0;
        size_t longest_wave = 0;
        for (size_t i = 0; i < self->wave_count; i++) {
            unreached += self->waves[i].unreached;
            longest_wave = MAX(longest_wave, self->waves[i].length);
        }
        if (unreached <= REACHABLE_SHARE * allowed_error(job) || longest_wave <= MAX_WAVE_FUNCTIONS)
            return ECGZ_OK;
        *longest = MIN(longest_wave, 2 * self->track->count / self->wave_count);
    }
}

static void write_waves(void *context, double bit_price, field_stream *stream)
{
    wave_writing *self = context;
    self->header.step_code = scale_code(step_at_price(bit_price));
    write_segments(stream, &self->segments);
    code_wave_header(stream, &self->header);
    for (size_t i = 0; i < self->wave_count; i++) {
        wave fields;
        quantize_wave(&self->waves[i], scale_value(self->header.step_code), bit_price, &fields);
        code_wave(stream, self->waves[i].length, &fields);
    }
}

static size_t samples_in(double seconds, const track *signal)
{
    return (size_t)CLAMP(seconds * signal->rate + 0.5, 0, MAX_SEGMENT_LENGTH);
}

static ecgz_status encode_wave_track(const track_job *job, byte_buffer *out, ecgz_error *error)
{
    wave_writing self = {
        .track = job->track, .progress = job->progress, .likely_price = likely_bit_price(job)};
    TRY(cut_segments(job->track, CUT_AS_DETECTED, job->memory, &self.segments, error));
    self.header = (wave_header){
        .qrs_start = samples_in(BEAT_LEAD_IN_SECONDS - QRS_REACH_SECONDS, job->track),
        .qrs_end = samples_in(BEAT_LEAD_IN_SECONDS + QRS_REACH_SECONDS, job->track),
        .longest = self.segments.longest,
        .level_step_code = scale_code(LEVEL_STEP_PER_STEP * step_at_price(self.likely_price))};
    ecgz_status status = fit_short_enough_waves(&self, job, error);
    if (status == ECGZ_OK)
        status = meet_budget(job, &(rival){write_waves, &self, decode_wave_track}, out, error);
    arena_free(&self.wave_memory);
    return status;
}

ecgz_status hermite_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return encode_tracks(encode_wave_track, job, out, error);
}
