// Reads two recordings in step. Their pieces differ in length, so the side that has been used up
// moves on while the other's piece is still lent.
#include "base/numbers.h"
#include "compare/comparer.h"
#include "dsp/measures.h"

enum {
    SAMPLES_PER_TASK = 2048
};

typedef struct {
    const int32_t *next[SIDES];
    size_t left[SIDES]; // In each side's piece.
    uint64_t done;
} cursor;

typedef struct {
    ecgz_comparer *comparer;
    cursor *cursors; // One for each pair.
    uint64_t done, total;
    samples_task *task;
    void *context;
} walk;

static bool is_finished(const walk *state, size_t pair)
{
    return state->cursors[pair].done == state->comparer->pairs[pair].view.sample_count;
}

static bool is_used_up(const walk *state, int side)
{
    for (size_t i = 0; i < state->comparer->comparison.pair_count; i++)
        if (state->cursors[i].left[side] > 0 && !is_finished(state, i))
            return false;
    return true;
}

static ecgz_status take_piece(walk *state, int side, ecgz_error *error)
{
    const ecgz_comparer *comparer = state->comparer;
    const ecgz_piece *piece;
    TRY(ecgz_reader_next(comparer->readers[side], &piece, error));
    if (!piece)
        return FAIL(error, ECGZ_ERROR_FORMAT, "%s: ends before its last sample",
                    comparer->paths[side]);
    for (size_t i = 0; i < comparer->comparison.pair_count; i++) {
        size_t index = comparer->pairs[i].index[side];
        state->cursors[i].next[side] = piece->samples[index];
        state->cursors[i].left[side] = piece->counts[index];
    }
    return ECGZ_OK;
}

// Hands on what both sides' pieces hold of one pair.
static ecgz_status drain(walk *state, size_t index, ecgz_error *error)
{
    const signal_pair *pair = &state->comparer->pairs[index];
    const ecgz_run *other = state->comparer->comparison.other->run;
    const ecgz_signal *signals[] = {pair->view.signal, other->signals[pair->index[OTHER]]};
    cursor *at = &state->cursors[index];
    while (at->left[ORIGINAL] > 0 && at->left[OTHER] > 0 && !is_finished(state, index)) {
        size_t count = MIN(MIN(at->left[ORIGINAL], at->left[OTHER]), SAMPLES_PER_TASK);
        count = (size_t)MIN(count, pair->view.sample_count - at->done);
        double values[SIDES][SAMPLES_PER_TASK];
        for (int side = 0; side < SIDES; side++) {
            samples_to_real(signals[side], at->next[side], count, values[side]);
            at->next[side] += count;
            at->left[side] -= count;
        }
        for (size_t i = 0; pair->view.rescaled && i < count; i++)
            values[OTHER][i] = values[OTHER][i] * pair->scale + pair->offset;
        ecgz_pair_samples samples = {index, at->done, count, values[ORIGINAL], values[OTHER]};
        TRY(state->task(state->context, &samples, error));
        at->done += count;
        state->done += count;
    }
    return ECGZ_OK;
}

static ecgz_status step(walk *state, ecgz_error *error)
{
    const ecgz_comparer *comparer = state->comparer;
    bool used_up[] = {is_used_up(state, ORIGINAL), is_used_up(state, OTHER)};
    if (!used_up[ORIGINAL] && !used_up[OTHER])
        return FAIL(error, ECGZ_ERROR_FORMAT, "the signals of %s and %s differ in rate",
                    comparer->paths[ORIGINAL], comparer->paths[OTHER]);
    for (int side = 0; side < SIDES; side++)
        if (used_up[side])
            TRY(take_piece(state, side, error));
    for (size_t i = 0; i < comparer->comparison.pair_count; i++)
        TRY(drain(state, i, error));
    const ecgz_file_options *options = &comparer->options;
    if (options->progress && !options->progress(options->context, state->done, state->total))
        return FAIL(error, ECGZ_ERROR_CANCELLED, "cancelled");
    return ECGZ_OK;
}

ecgz_status walk_pairs(ecgz_comparer *comparer, samples_task *task, void *context,
                       ecgz_error *error)
{
    for (int side = 0; side < SIDES; side++)
        TRY(ecgz_reader_select(comparer->readers[side], 0, ECGZ_UNKNOWN, error));
    arena memory = {0};
    size_t pair_count = comparer->comparison.pair_count;
    walk state = {comparer, arena_alloc(&memory, pair_count, sizeof(cursor)), .task = task,
                  .context = context};
    for (size_t i = 0; i < pair_count; i++)
        state.total += comparer->pairs[i].view.sample_count;
    ecgz_status status = state.cursors ? ECGZ_OK : FAIL_MEMORY(error);
    while (status == ECGZ_OK && state.done < state.total)
        status = step(&state, error);
    arena_free(&memory);
    return status;
}
