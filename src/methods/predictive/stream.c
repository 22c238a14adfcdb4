#include "methods/predictive/stream.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/predictive/predictive.h"

typedef struct {
    range_coder *coder;
    block_plan *plan;
    forecaster *forecaster;
    arena memory;
    int32_t *bases; // Of the current derived track.
    uint8_t *hints; // From the derived tracks so far.
} stream_coder;

typedef struct {
    size_t count;
    size_t index;
} track_rank;

static int longest_first(const void *a, const void *b)
{
    const track_rank *left = a;
    const track_rank *right = b;
    if (left->count != right->count)
        return left->count > right->count ? -1 : 1;
    return (left->index > right->index) - (left->index < right->index);
}

ecgz_status plan_start(block_plan *plan, const track *tracks, size_t track_count, arena *memory,
                       ecgz_error *error)
{
    *plan = (block_plan){0};
    track_rank *ranks = arena_alloc(memory, track_count, sizeof *ranks);
    plan->tracks = arena_alloc(memory, track_count, sizeof *plan->tracks);
    plan->plans = arena_alloc(memory, track_count, sizeof *plan->plans);
    if (memory->failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < track_count; i++)
        ranks[i] = (track_rank){tracks[i].count, i};
    qsort(ranks, track_count, sizeof *ranks, longest_first);
    for (size_t i = 0; i < track_count && ranks[i].count > 0; i++) {
        plan->tracks[i] = tracks[ranks[i].index];
        plan->plans[i] = (track_plan){
            .source = ranks[i].index, .grid = {.step = 1}, .cells = plan->tracks[i].samples};
        plan->count++;
    }
    return ECGZ_OK;
}

size_t plan_earlier_peers(const block_plan *plan, size_t index)
{
    size_t peers = 0;
    while (peers < MIN(index, FURTHEST_SOURCE) &&
           plan->tracks[index - peers - 1].count == plan->tracks[index].count)
        peers++;
    return peers;
}

static int code_field(range_coder *coder, int bits, int value)
{
    return (int)code_raw(coder, bits, (uint64_t)value);
}

static bool code_model_size(range_coder *coder, model_size *size)
{
    size->history_quads = code_field(coder, 3, size->history_quads - 1) + 1;
    size->reference_quads = code_field(coder, 2, size->reference_quads);
    size->neighbour_quads = code_field(coder, 2, size->neighbour_quads);
    size->patience = code_field(coder, 3, size->patience);
    size->thinning = code_field(coder, 2, size->thinning);
    size->thrift = code_field(coder, 2, size->thrift);
    size->fits_beats = code_field(coder, 1, size->fits_beats);
    size->busy_banks = code_field(coder, 1, size->busy_banks);
    return size->neighbour_quads <= MAX_NEIGHBOUR_QUADS;
}

static ecgz_status code_track_plan(stream_coder *b, size_t index, ecgz_error *error)
{
    range_coder *coder = b->coder;
    const track *signal = &b->plan->tracks[index];
    track_plan *how = &b->plan->plans[index];
    size_t peers = plan_earlier_peers(b->plan, index);
    how->is_derived = peers > 0 && code_field(coder, 1, how->is_derived);
    if (how->is_derived && !code_derivation(coder, &how->sum, peers))
        return FAIL(error, ECGZ_ERROR_DAMAGED, "a signal is derived from one that is not there");
    if (!how->is_derived && code_field(coder, 1, how->letters.count > 0))
        TRY(code_alphabet(coder, signal, &how->letters, &b->memory, error));
    else if (!code_lattice(coder, &how->grid, signal->count))
        return FAIL(error, ECGZ_ERROR_DAMAGED, "a signal's step is out of range");
    if (!how->is_derived) {
        code_tones(coder, &how->hum);
        how->follows_beats =
            schedule_suits(&b->plan->schedule, signal) && code_field(coder, 1, how->follows_beats);
    }
    return ECGZ_OK;
}

static ecgz_status code_derived_track(stream_coder *b, size_t index, ecgz_error *error)
{
    const track *signal = &b->plan->tracks[index];
    const track_plan *how = &b->plan->plans[index];
    // No later track is longer.
    if (!b->hints) {
        b->hints = arena_alloc(&b->memory, signal->count, sizeof *b->hints);
        b->bases =
            arena_alloc(&b->memory, b->coder->decoding ? signal->count : 0, sizeof *b->bases);
    }
    if (b->memory.failed)
        return FAIL_MEMORY(error);
    if (!b->plan->plans[index - 1].is_derived)
        memset(b->hints, 0, signal->count);
    code_remainders(b->coder, &how->sum, signal, how->cells, b->hints);
    if (b->coder->decoding) {
        derive_bases(&how->sum, signal, b->bases);
        lattice_restore(&how->grid, how->cells, b->bases, signal);
    }
    return ECGZ_OK;
}

static bool has_follower(const block_plan *plan, size_t index)
{
    size_t next = index + 1;
    while (next < plan->count && plan->plans[next].is_derived)
        next++;
    return next < plan->count && plan->tracks[next].count == plan->tracks[index].count;
}

static ecgz_status code_forecast_track(stream_coder *b, size_t index, ecgz_error *error)
{
    const track *signal = &b->plan->tracks[index];
    const track_plan *how = &b->plan->plans[index];
    forecast_job job = {
        .signal = signal,
        .cells = how->cells,
        .wide_count = how->grid.wide_count,
        .wide_ratio = (float)((double)(how->grid.step + STEP_WIDENING) / (double)how->grid.step),
        .schedule = how->follows_beats ? &b->plan->schedule : NULL,
        .hum = &how->hum,
        .has_follower = has_follower(b->plan, index),
    };
    TRY(forecast_track(b->forecaster, b->coder, &job, error));
    if (!b->coder->decoding)
        return ECGZ_OK;
    const alphabet *letters = &how->letters;
    if (letters->count > 0)
        translate(letters->cells, letters->values, letters->count, how->cells, signal->count,
                  signal->samples);
    else
        lattice_restore(&how->grid, how->cells, NULL, signal);
    return ECGZ_OK;
}

static ecgz_status code_parts(stream_coder *b, const stream_settings *settings, ecgz_error *error)
{
    block_plan *plan = b->plan;
    TRY(code_beat_schedule(b->coder, plan->tracks, plan->count, &plan->schedule, &b->memory,
                           error));
    double beat_bits = range_coder_bits(b->coder);
    if (!code_model_size(b->coder, &plan->size))
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the predictor's size is out of range");
    for (size_t i = 0; i < plan->count; i++)
        TRY(code_track_plan(b, i, error));
    b->forecaster =
        forecaster_new(&plan->size, settings->simd, settings->told, settings->context, &b->memory);
    if (!b->forecaster)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < plan->count; i++)
        TRY((plan->plans[i].is_derived ? code_derived_track : code_forecast_track)(b, i, error));
    if (settings->report) {
        settings->report->bits[PART_BEATS] += beat_bits;
        settings->report->bits[PART_SAMPLES] += range_coder_bits(b->coder) - beat_bits;
        settings->report->beat_count += plan->schedule.count;
    }
    return ECGZ_OK;
}

ecgz_status code_stream(range_coder *coder, block_plan *plan, const stream_settings *settings,
                        ecgz_error *error)
{
    stream_coder b = {.coder = coder, .plan = plan};
    ecgz_status status = code_parts(&b, settings, error);
    arena_free(&b.memory);
    return status;
}

ecgz_status predictive_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    arena memory = {0};
    block_plan plan;
    ecgz_status status = plan_start(&plan, job->tracks, job->track_count, &memory, error);
    if (status == ECGZ_OK) {
        range_coder coder = range_decoder(in);
        stream_settings settings = {.simd = job->machine.simd, .report = job->report};
        status = code_stream(&coder, &plan, &settings, error);
    }
    arena_free(&memory);
    return status;
}
