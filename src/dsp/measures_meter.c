#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "dsp/measures.h"
#include "dsp/qrs.h"
#include "dsp/wavelet.h"

#define SAME_BEAT_SECONDS 0.1 // Two windows may place one complex a little differently.
#define MARGIN_SECONDS 8.0    // What the detector needs to either side.
#define DETECTOR_FULL_SCALE 0x1p20

enum {
    WWPRD_LEVELS = WWPRD_BANDS - 1,
    // Windows start at multiples of this, and so share one grid of wavelet coefficients. It is
    // also wider than the reach of the coarsest wavelet.
    WINDOW_GRAIN = 256,
    LONGEST_MARGIN = 1 << 15,
    MARGINS_PER_WINDOW = 16,
};

// Equation 20, from the approximation to the finest detail.
static const double wwprd_weights[WWPRD_BANDS] = {6 / 27.0, 9 / 27.0, 7 / 27.0,
                                                  3 / 27.0, 1 / 27.0, 1 / 27.0};

// An invalid sample holds the last valid level, and its error is NaN.
typedef struct {
    float level, error;
} held_sample;

static void sums_add(error_sums *sums, double value, double error)
{
    sums->count++;
    sums->sum += value;
    sums->squares += value * value;
    sums->error_sum += error;
    sums->error_squares += error * error;
    sums->largest_error = MAX(sums->largest_error, fabs(error));
}

static double squares_about_mean(double squares, double sum, uint64_t count)
{
    return fmax(squares - sum * (sum / (double)count), 0);
}

static double percent(double error_squares, double squares)
{
    return error_squares > 0 ? 100 * sqrt(error_squares / squares) : 0;
}

static double prdn_of(const error_sums *sums)
{
    return percent(sums->error_squares, squares_about_mean(sums->squares, sums->sum, sums->count));
}

// Both signals are taken about their means, which only the approximation holds.
static double wwprd_of(const error_sums bands[WWPRD_BANDS])
{
    const error_sums *low = &bands[0];
    if (low->count < 2)
        return NAN;
    double sum = wwprd_weights[0] *
                 percent(squares_about_mean(low->error_squares, low->error_sum, low->count),
                         squares_about_mean(low->squares, low->sum, low->count));
    for (int band = 1; band < WWPRD_BANDS; band++)
        sum += wwprd_weights[band] * percent(bands[band].error_squares, bands[band].squares);
    return sum;
}

static size_t margin_of(const meter *state)
{
    double samples = CLAMP(MARGIN_SECONDS * state->beat_rate, 0, LONGEST_MARGIN);
    return ((size_t)samples / WINDOW_GRAIN + 1) * WINDOW_GRAIN;
}

// The window's samples, of which those from `first` up to `end` are to be settled.
typedef struct {
    const held_sample *samples;
    size_t count, first, end;
} window_view;

static ecgz_status settle_bands(meter *state, const window_view *view, arena *memory,
                                ecgz_error *error)
{
    wavelet_bands bands = wavelet_bands_of(view->count, WWPRD_LEVELS);
    if (bands.count < WWPRD_BANDS)
        return ECGZ_OK;
    float *signal = arena_alloc(memory, view->count, sizeof *signal);
    float *levels = arena_alloc(memory, view->count, sizeof *levels);
    float *errors = arena_alloc(memory, view->count, sizeof *errors);
    if (memory->failed)
        return FAIL_MEMORY(error);

    const vector_kernels *kernels = vector_kernels_for(ECGZ_SIMD_PORTABLE);
    for (size_t i = 0; i < view->count; i++)
        signal[i] = view->samples[i].level;
    wavelet_forward(kernels, &bands, signal, signal, levels);
    for (size_t i = 0; i < view->count; i++)
        signal[i] = isnan(view->samples[i].error) ? 0 : view->samples[i].error;
    wavelet_forward(kernels, &bands, signal, signal, errors);

    for (int band = 0; band < WWPRD_BANDS; band++) {
        int halvings = MIN(WWPRD_BANDS - band, WWPRD_LEVELS);
        size_t start = bands.edge[band];
        size_t end =
            view->end < view->count ? start + (view->end >> halvings) : bands.edge[band + 1];
        for (size_t i = start + (view->first >> halvings); i < end; i++)
            if (!isnan(view->samples[(i - start) << halvings].error))
                sums_add(&state->bands[band], levels[i], errors[i]);
    }
    return ECGZ_OK;
}

static ecgz_status detect_in_window(const window_view *view, double rate, arena *memory,
                                    qrs_list *found, ecgz_error *error)
{
    int32_t *scaled = arena_alloc(memory, view->count, sizeof *scaled);
    if (!scaled)
        return FAIL_MEMORY(error);
    double largest = 0;
    for (size_t i = 0; i < view->count; i++)
        largest = MAX(largest, fabsf(view->samples[i].level));
    for (size_t i = 0; i < view->count && largest > 0 && isfinite(largest); i++)
        scaled[i] = (int32_t)(view->samples[i].level * (DETECTOR_FULL_SCALE / largest));
    return qrs_detect(scaled, view->count, rate, memory, found, error);
}

static void extend_beat(meter *state, const window_view *view, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        if (!isnan(view->samples[i].error))
            sums_add(&state->beat_sums, view->samples[i].level, view->samples[i].error);
}

// Ends the beat under way, if any, at sample `first`, and starts the next there.
static void start_beat(meter *state, uint64_t first, uint64_t qrs)
{
    const error_sums *sums = &state->beat_sums;
    ecgz_beat_error *beat = &state->beat;
    if (state->in_beat && sums->count > 1 && isfinite(prdn_of(sums))) {
        beat->end = first;
        beat->prdn = prdn_of(sums);
        beat->rms_error = sqrt(sums->error_squares / (double)sums->count);
        beat->max_error = sums->largest_error;
        state->beat_count++;
        state->beat_prdn_sum += beat->prdn;
        state->worst_beat_prdn = fmax(state->worst_beat_prdn, beat->prdn);
        if (state->on_beat)
            state->on_beat(state->context, beat);
    }
    state->in_beat = true;
    state->beat = (ecgz_beat_error){.first = first, .qrs = qrs};
    state->beat_sums = (error_sums){0};
}

static ecgz_status settle_beats(meter *state, const window_view *view, arena *memory,
                                ecgz_error *error)
{
    qrs_list found;
    TRY(detect_in_window(view, state->beat_rate, memory, &found, error));
    double lead_in = round(BEAT_LEAD_IN_SECONDS * state->beat_rate);
    double slack = SAME_BEAT_SECONDS * state->beat_rate;
    size_t at = view->first;
    for (size_t i = 0; i < found.count; i++) {
        double cut = found.positions[i] - lead_in;
        if (cut >= (double)view->end)
            break;
        uint64_t qrs = state->window_first + found.positions[i];
        bool seen = state->in_beat && (double)qrs < (double)state->beat.qrs + slack;
        if (seen || cut < 0 || cut < (double)at - slack)
            continue;
        size_t next = MAX((size_t)cut, at);
        extend_beat(state, view, at, next);
        start_beat(state, state->window_first + next, qrs);
        at = next;
    }
    extend_beat(state, view, at, view->end);
    return ECGZ_OK;
}

// Settles all but the window's last `unsettled` samples.
static ecgz_status settle(meter *state, size_t unsettled, ecgz_error *error)
{
    size_t count = state->window.size / sizeof(held_sample);
    window_view view = {(const held_sample *)state->window.data, count,
                        state->settled - state->window_first, count - unsettled};
    arena memory = {0};
    ecgz_status status = settle_bands(state, &view, &memory, error);
    if (status == ECGZ_OK && state->beat_rate > 0)
        status = settle_beats(state, &view, &memory, error);
    arena_free(&memory);
    state->settled = state->window_first + view.end;
    return status;
}

static void hold_samples(meter *state, const double *original, const double *restored, size_t count,
                         held_sample *held)
{
    for (size_t i = 0; i < count; i++) {
        int valid = !!isfinite(original[i]) + !!isfinite(restored[i]);
        state->invalid_count += valid == 0;
        state->unpaired_count += valid == 1;
        held[i].error = NAN;
        if (valid == 2) {
            if (state->whole.count == 0)
                state->reference = original[i];
            double level = original[i] - state->reference, difference = restored[i] - original[i];
            sums_add(&state->whole, level, difference);
            state->last_level = (float)level;
            held[i].error = (float)difference;
        }
        held[i].level = state->last_level;
    }
}

ecgz_status meter_add(meter *state, const double *original, const double *restored, size_t count,
                      ecgz_error *error)
{
    size_t margin = margin_of(state), capacity = MARGINS_PER_WINDOW * margin;
    byte_buffer *window = &state->window;
    for (size_t done = 0, taken; done < count; done += taken) {
        if (window->size == capacity * sizeof(held_sample)) {
            TRY(settle(state, margin, error));
            size_t kept = 2 * margin * sizeof(held_sample);
            memmove(window->data, window->data + window->size - kept, kept);
            window->size = kept;
            state->window_first = state->settled - margin;
        }
        taken = MIN(count - done, capacity - window->size / sizeof(held_sample));
        held_sample *held = (held_sample *)buffer_extend(window, taken * sizeof *held);
        if (!held)
            return FAIL_MEMORY(error);
        hold_samples(state, original + done, restored + done, taken, held);
    }
    return ECGZ_OK;
}

ecgz_status meter_finish(meter *state, ecgz_measures *measures, ecgz_error *error)
{
    if (measures->size < sizeof measures->size)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the size of the measures is not set");
    TRY(settle(state, 0, error));
    const error_sums *whole = &state->whole;
    double count = (double)whole->count, reference = state->reference;
    double raw_squares = whole->squares + reference * (2 * whole->sum + count * reference);
    bool any = whole->count > 0, any_beats = state->beat_count > 0;
    ecgz_measures result = {
        .size = MIN(measures->size, sizeof result),
        .sample_count = whole->count,
        .invalid_count = state->invalid_count,
        .unpaired_count = state->unpaired_count,
        .prd = any ? percent(whole->error_squares, fmax(raw_squares, 0)) : NAN,
        .prdn = any ? prdn_of(whole) : NAN,
        .wwprd = wwprd_of(state->bands),
        .rms_error = any ? sqrt(whole->error_squares / count) : NAN,
        .max_error = any ? whole->largest_error : NAN,
        .beat_count = state->beat_count,
        .beat_prdn = any_beats ? state->beat_prdn_sum / (double)state->beat_count : NAN,
        .worst_beat_prdn = any_beats ? state->worst_beat_prdn : NAN,
    };
    memcpy(measures, &result, result.size);
    return ECGZ_OK;
}

void meter_free(meter *state)
{
    buffer_free(&state->window);
}
