// ecgz_fit_segments: cuts a signal into beats or windows, and fits them side by side.
#include <ecgz/fit.h>

#include <math.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "base/growable.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "dsp/measures.h"
#include "dsp/qrs.h"
#include "fit/fit_options.h"
#include "fit/level.h"
#include "varpro/linear.h"

#define LONGEST_BEAT_SECONDS 3.0 // The rest of a pause belongs to no beat.

enum {
    WINDOW_WITHOUT_RATE = 256,
    LEAST_WINDOW = 128,       // Of the default: a second of a slow signal is too few samples.
    SEGMENTS_PER_THREAD = 16, // Fitted before any is handed over.
};

static const ecgz_segment_options BLANK_CUTTING;
static const growable_type CUTTING_TYPE = {"ecgz_segment_options", &BLANK_CUTTING,
                                           sizeof(ecgz_segment_options),
                                           SIZE_THROUGH(ecgz_segment_options, context)};

typedef struct {
    ecgz_segment segment;
    ecgz_fit_result *fit;
    arena memory;
} fitted_segment;

typedef struct {
    const ecgz_system *system;
    ecgz_fit_options options;
    ecgz_segment_options cutting;
    const ecgz_signal *signal;
    const int32_t *samples;
    size_t sample_count;

    uint64_t *beats;
    size_t beat_count; // 0 for windows.
    size_t segment_count;
    size_t batch_first;
    fitted_segment *batch;
} segment_job;

static size_t samples_in(const segment_job *job, double seconds)
{
    double count = round(seconds * job->signal->rate);
    return (size_t)CLAMP(count, 1, ECGZ_MAX_FIT_SAMPLES);
}

static size_t beat_start(const segment_job *job, size_t index)
{
    size_t qrs = job->beats[index];
    return qrs - MIN(qrs, samples_in(job, BEAT_LEAD_IN_SECONDS));
}

// The last beat is as long as the one before it.
static ecgz_segment place_beat(const segment_job *job, size_t index)
{
    size_t first = beat_start(job, index);
    size_t count = samples_in(job, LONGEST_BEAT_SECONDS);
    if (index + 1 < job->beat_count)
        count = MIN(count, beat_start(job, index + 1) - first);
    else if (index > 0)
        count = MIN(count, job->beats[index] - job->beats[index - 1]);
    count = CLAMP(count, 1, job->sample_count - first);
    return (ecgz_segment){.first = first, .count = count, .beat = job->beats[index]};
}

static ecgz_segment place_window(const segment_job *job, size_t index)
{
    size_t first = index * job->cutting.window;
    size_t count = MIN(job->cutting.window, job->sample_count - first);
    return (ecgz_segment){.first = first, .count = count, .beat = ECGZ_UNKNOWN};
}

// False if a sample is invalid.
static bool read_values(const segment_job *job, const ecgz_segment *segment, double *values)
{
    const ecgz_signal *signal = job->signal;
    samples_to_real(signal, job->samples + segment->first, segment->count, values);
    bool valid = true;
    for (size_t i = 0; i < segment->count; i++) {
        if (signal->gain != 0)
            values[i] = (values[i] - signal->baseline) / signal->gain;
        valid = valid && isfinite(values[i]);
    }
    return valid;
}

static ecgz_status fit_segment(void *context, size_t place, ecgz_error *error)
{
    const segment_job *job = context;
    fitted_segment *slot = &job->batch[place];
    ecgz_segment *segment = &slot->segment;
    size_t index = job->batch_first + place;
    *segment = job->beat_count > 0 ? place_beat(job, index) : place_window(job, index);
    size_t count = segment->count;
    double *values = arena_alloc(&slot->memory, count, 2 * sizeof *values);
    if (!values)
        return FAIL_MEMORY(error);
    segment->samples = values;
    segment->prdn = NAN;
    if (!read_values(job, segment, values))
        return ECGZ_OK;
    remove_endpoint_line(values, count, values + count);
    TRY(ecgz_fit(job->system, values + count, NULL, count, &job->options, &slot->fit, error));
    segment->fit = slot->fit;
    double missed = slot->fit->residual_norm;
    segment->prdn = missed > 0 ? 100 * missed / norm_about_mean(values, NULL, count) : 0;
    return ECGZ_OK;
}

static ecgz_status fit_batch(segment_job *job, int threads, size_t count, ecgz_error *error)
{
    ecgz_status status = parallel_for(threads, count, fit_segment, job, error);
    for (size_t place = 0; place < count; place++) {
        fitted_segment *slot = &job->batch[place];
        if (status == ECGZ_OK && !job->cutting.visit(job->cutting.context, &slot->segment))
            status = FAIL(error, ECGZ_ERROR_CANCELLED, "the fit was stopped");
        ecgz_fit_result_free(slot->fit);
        arena_free(&slot->memory);
        slot->fit = NULL;
    }
    return status;
}

static ecgz_status fit_all(segment_job *job, ecgz_error *error)
{
    int threads = machine_detect(job->cutting.threads, job->options.simd).threads;
    size_t batch_size = MIN((size_t)threads * SEGMENTS_PER_THREAD, job->segment_count);
    arena memory = {0};
    job->batch = arena_alloc(&memory, batch_size, sizeof *job->batch);
    ecgz_status status = job->batch ? ECGZ_OK : FAIL_MEMORY(error);
    for (; status == ECGZ_OK && job->batch_first < job->segment_count;
         job->batch_first += batch_size)
        status =
            fit_batch(job, threads, MIN(batch_size, job->segment_count - job->batch_first), error);
    arena_free(&memory);
    return status;
}

static ecgz_status plan_cuts(segment_job *job, ecgz_error *error)
{
    ecgz_cut cut = job->cutting.cut;
    bool has_rate = job->signal->rate > 0;
    if (cut == ECGZ_CUT_BEATS && !has_rate)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "beats cannot be found without the sampling rate");
    if (cut == ECGZ_CUT_BEATS || (cut == ECGZ_CUT_AUTO && beat_rate_of(job->signal) > 0))
        TRY(ecgz_find_beats(job->signal, job->samples, job->sample_count, &job->beats,
                            &job->beat_count, error));
    if (job->cutting.window == 0)
        job->cutting.window =
            has_rate ? MAX(samples_in(job, 1), LEAST_WINDOW) : WINDOW_WITHOUT_RATE;
    if (cut == ECGZ_CUT_BEATS || job->beat_count > 0)
        job->segment_count = job->beat_count;
    else if (job->sample_count > 0)
        job->segment_count = (job->sample_count - 1) / job->cutting.window + 1;
    return ECGZ_OK;
}

static ecgz_status adopt_arguments(segment_job *job, const ecgz_segment_options *cutting,
                                   const ecgz_fit_options *options, ecgz_error *error)
{
    if (!job->system || !job->signal || !cutting || (!job->samples && job->sample_count > 0))
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "a system, a signal, its samples and the segment options are all needed");
    TRY(growable_adopt(&CUTTING_TYPE, cutting, &job->cutting, error));
    TRY(check_signal(job->signal, error));
    if (job->system->kind == ECGZ_SYSTEM_CUSTOM)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "segments are fitted with a built-in system");
    if (!job->cutting.visit || (unsigned)job->cutting.cut > ECGZ_CUT_WINDOWS ||
        job->cutting.threads < 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "the segment options need a visitor, a known cut and 0 or more threads");
    TRY(fit_options_adopt(options, &job->options, error));
    if (!options)
        ecgz_fit_options_quick(&job->options);
    return ecgz_fit_check(job->system, &job->options, NULL, NULL, error);
}

ecgz_status ecgz_fit_segments(const ecgz_system *system, const ecgz_signal *signal,
                              const int32_t *samples, size_t count,
                              const ecgz_segment_options *segments, const ecgz_fit_options *options,
                              ecgz_error *error)
{
    segment_job job = {
        .system = system, .signal = signal, .samples = samples, .sample_count = count};
    TRY(adopt_arguments(&job, segments, options, error));
    TRY(plan_cuts(&job, error));
    ecgz_status status = fit_all(&job, error);
    free(job.beats);
    return status;
}
