#include "methods/predictive/predictive.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/predictive/stream.h"

// The run without beats gives up once it is behind by this share of what is still to code.
#define SAFE_LEAD 0.01

enum {
    SHORT_TRACK = 1 << 15, // Too few samples to teach the largest models.
    FIRST_LEVEL_WITH_BEATS = 2,
    FIRST_VERDICT = 32, // Milestones. Over fewer, a lead says little about the end.
};

// By level, from 1.
static const model_size SIZES[] = {
    {1, 1, 0, 7, 3, 3, false, false}, {1, 1, 0, 6, 3, 3, false, false},
    {1, 1, 1, 5, 3, 2, false, true},  {1, 1, 2, 5, 2, 2, false, true},
    {2, 1, 2, 4, 2, 2, false, true},  {2, 2, 2, 4, 1, 1, true, true},
    {3, 2, 2, 3, 0, 1, true, true},   {4, 3, 2, 2, 0, 0, true, true},
    {6, 3, 2, 1, 0, 0, true, true},
};

static model_size choose_size(const ecgz_options *options, size_t longest)
{
    model_size size = SIZES[CLAMP(options->level, 1, 9) - 1];
    if (longest < SHORT_TRACK) {
        size.history_quads = MIN(size.history_quads, 2);
        size.reference_quads = 1;
        size.busy_banks = size.fits_beats = false;
    }
    if (!options->lead_prediction)
        size.reference_quads = size.neighbour_quads = 0;
    return size;
}

// Rounds `values` to cells. The restored samples, which later tracks may be derived from, take
// the place of the track's own.
static bool round_track(track *signal, track_plan *how, const int32_t *values, const int32_t *bases,
                        arena *memory)
{
    how->cells = arena_alloc(memory, signal->count, sizeof *how->cells);
    signal->samples = arena_alloc(memory, signal->count, sizeof *signal->samples);
    if (memory->failed)
        return false;
    lattice_round(&how->grid, values, signal->count, how->cells);
    lattice_restore(&how->grid, how->cells, bases, signal);
    return true;
}

static ecgz_status plan_derived(track *signal, track_plan *how, const error_budget *budget,
                                arena *memory, ecgz_error *error)
{
    arena scratch = {0};
    int32_t *bases = arena_alloc(&scratch, signal->count, sizeof *bases);
    int32_t *remainders = arena_alloc(&scratch, signal->count, sizeof *remainders);
    bool planned = !scratch.failed;
    if (planned) {
        derive_bases(&how->sum, signal, bases);
        for (size_t i = 0; i < signal->count; i++)
            remainders[i] =
                budget->ignored && budget->ignored[i] ? 0 : signal->samples[i] - bases[i];
        how->grid = choose_lattice(remainders, signal->count, budget);
        planned = round_track(signal, how, remainders, bases, memory);
    }
    arena_free(&scratch);
    return planned ? ECGZ_OK : FAIL_MEMORY(error);
}

static bool spell_track(track *signal, track_plan *how, arena *memory)
{
    const alphabet *letters = &how->letters;
    int32_t *restored = arena_alloc(memory, signal->count, sizeof *restored);
    how->cells = arena_alloc(memory, signal->count, sizeof *how->cells);
    if (memory->failed)
        return false;
    translate(letters->values, letters->cells, letters->count, signal->samples, signal->count,
              how->cells);
    translate(letters->cells, letters->values, letters->count, how->cells, signal->count, restored);
    signal->samples = restored;
    how->grid = (lattice){.step = 1};
    return true;
}

static ecgz_status plan_forecast(track *signal, track_plan *how, const error_budget *budget,
                                 arena *memory, ecgz_error *error)
{
    how->grid = choose_lattice(signal->samples, signal->count, budget);
    TRY(find_alphabet(signal, budget->ignored, lattice_step_at(&how->grid, signal->count / 2),
                      &how->letters, memory, error));
    if (how->letters.count > 0)
        spell_track(signal, how, memory);
    else if (lattice_step_at(&how->grid, 0) > 1)
        round_track(signal, how, signal->samples, NULL, memory);
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status plan_beats(block_plan *plan, const track *originals, arena *memory,
                              ecgz_error *error)
{
    TRY(find_beat_schedule(originals, plan->count, &plan->schedule, memory, error));
    bool followed = false;
    for (size_t i = 0; i < plan->count; i++) {
        track_plan *how = &plan->plans[i];
        how->follows_beats = !how->is_derived && schedule_suits(&plan->schedule, &originals[i]) &&
                             repeats_with_beats(&plan->schedule, &originals[i]);
        followed |= how->follows_beats;
    }
    if (!followed)
        plan->schedule.count = 0;
    return ECGZ_OK;
}

static ecgz_status plan_block(const encode_job *job, block_plan *plan, arena *memory,
                              ecgz_error *error)
{
    TRY(plan_start(plan, job->tracks, job->track_count, memory, error));
    const track *originals = arena_copy(memory, plan->tracks, plan->count * sizeof *originals);
    if (!originals)
        return FAIL_MEMORY(error);
    plan->size = choose_size(job->options, plan->count > 0 ? originals[0].count : 0);
    for (size_t i = 0; i < plan->count; i++) {
        track_plan *how = &plan->plans[i];
        how->is_derived = job->options->lead_prediction &&
                          find_derivation(&originals[i], plan_earlier_peers(plan, i), &how->sum);
        TRY((how->is_derived ? plan_derived : plan_forecast)(
            &plan->tracks[i], how, &job->budgets[how->source], memory, error));
        if (!how->is_derived && job->options->tones)
            TRY(find_tones(how->cells, originals[i].count, originals[i].rate, &how->hum, error));
    }
    if (plan->count == 0 || !job->options->beat_model ||
        job->options->level < FIRST_LEVEL_WITH_BEATS)
        return ECGZ_OK;
    return plan_beats(plan, originals, memory, error);
}

// The block is coded with beats, and then without them for as long as that might still win.
typedef struct {
    double *marks; // The bits at each milestone of the first run.
    size_t passed;
    size_t count;
} race;

static bool set_mark(void *context, const range_coder *coder)
{
    race *r = context;
    r->marks[r->count++] = range_coder_bits(coder);
    return true;
}

static bool might_win(void *context, const range_coder *coder)
{
    race *r = context;
    double mark = r->marks[r->passed++];
    return r->passed < FIRST_VERDICT ||
           range_coder_bits(coder) - mark < SAFE_LEAD * (r->marks[r->count - 1] - mark);
}

static ecgz_status write_stream(block_plan *plan, const stream_settings *settings, byte_buffer *out,
                                ecgz_error *error)
{
    range_coder coder = range_encoder(out);
    TRY(code_stream(&coder, plan, settings, error));
    range_encoder_finish(&coder);
    return out->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status write_smaller(block_plan *plan, ecgz_simd simd, byte_buffer *out, arena *memory,
                                 ecgz_error *error)
{
    size_t milestones = 0;
    for (size_t i = 0; i < plan->count; i++)
        milestones += plan->tracks[i].count / MILESTONE_SAMPLES + 1;
    race r = {.marks = arena_alloc(memory, milestones, sizeof *r.marks)};
    if (!r.marks)
        return FAIL_MEMORY(error);
    size_t start = out->size;
    stream_settings settings = {.simd = simd, .told = set_mark, .context = &r};
    TRY(write_stream(plan, &settings, out, error));

    plan->schedule.count = 0;
    settings.told = might_win;
    byte_buffer rival = {0};
    ecgz_status status = write_stream(plan, &settings, &rival, error);
    if (status == ECGZ_OK && rival.size < out->size - start) {
        out->size = start;
        buffer_put(out, rival.data, rival.size);
    }
    if (rival.failed || out->failed)
        status = FAIL_MEMORY(error);
    buffer_free(&rival);
    return status == ECGZ_ERROR_CANCELLED ? ECGZ_OK : status;
}

ecgz_status predictive_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    arena memory = {0};
    block_plan plan;
    ecgz_status status = plan_block(job, &plan, &memory, error);
    if (status == ECGZ_OK && plan.schedule.count > 0)
        status = write_smaller(&plan, job->machine.simd, out, &memory, error);
    else if (status == ECGZ_OK)
        status = write_stream(&plan, &(stream_settings){.simd = job->machine.simd}, out, error);
    arena_free(&memory);
    return status;
}
