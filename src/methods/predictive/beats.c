#include "methods/predictive/beats.h"

#include <stdlib.h>

#include "base/numbers.h"

enum {
    COUNT_ORDER = 4,
    INTERVAL_CONTEXTS = 3,
};

typedef struct {
    bit_model changed[2]; // By whether the last beat was of the usual class.
    bit_model parent[CLASS_COUNT];
    bit_model forks;
    number_model interval[INTERVAL_CONTEXTS];
    int usual_class; // The latest that came twice in a row.
    int last_class;
    int64_t usual_interval;
} schedule_model;

static void code_classes(range_coder *coder, schedule_model *model, timed_beat *beat)
{
    bit_model *changed = &model->changed[model->last_class == model->usual_class];
    if (code_flag(coder, changed, beat->parent != model->usual_class))
        beat->parent = (uint8_t)code_symbol(coder, model->parent, CLASS_BITS, beat->parent);
    else
        beat->parent = (uint8_t)model->usual_class;
    bool forks = code_flag(coder, &model->forks, beat->heir != beat->parent);
    beat->heir = forks ? (uint8_t)code_raw(coder, CLASS_BITS, beat->heir) : beat->parent;
}

// Returns the ticks since the beat before, or 0 for a number that no encoder writes.
static int64_t code_interval(range_coder *coder, schedule_model *model, const timed_beat *beat,
                             int64_t interval)
{
    // An odd beat is often early, and the one after it late.
    int context = beat->heir != model->usual_class          ? 1
                  : model->last_class != model->usual_class ? 2
                                                            : 0;
    int64_t change =
        code_signed(coder, &model->interval[context], interval - model->usual_interval);
    if (change < INT32_MIN || change > INT32_MAX)
        return 0;
    interval = model->usual_interval + change;
    model->usual_interval += change / (context == 0 ? 2 : 8);
    if (beat->heir == model->last_class)
        model->usual_class = beat->heir;
    model->last_class = beat->heir;
    return interval;
}

ecgz_status code_beat_schedule(range_coder *coder, const track *tracks, size_t track_count,
                               beat_schedule *schedule, arena *memory, ecgz_error *error)
{
    uint64_t count = code_raw(coder, 1, schedule->count > 0);
    if (count == 0)
        return ECGZ_OK;
    count += code_golomb(coder, COUNT_ORDER, schedule->count - 1);
    uint64_t clock = code_golomb(coder, 0, schedule->clock);
    if (clock >= track_count || count > tracks[clock].count / BEAT_SPACING_FLOOR)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "there are more beats than the signal can hold");
    if (coder->decoding) {
        timed_beat *beats = arena_alloc(memory, count, sizeof *beats);
        if (!beats)
            return FAIL_MEMORY(error);
        *schedule = (beat_schedule){beats, count, clock, tracks[clock].count};
    }

    const int64_t closest = BEAT_SPACING_FLOOR * TICKS_PER_SAMPLE;
    const int64_t end = (int64_t)schedule->samples * TICKS_PER_SAMPLE;
    schedule_model model = {.usual_interval = end / (int64_t)count};
    int64_t tick = -closest;
    for (timed_beat *beat = schedule->beats; beat < schedule->beats + count; beat++) {
        code_classes(coder, &model, beat);
        int64_t interval = code_interval(coder, &model, beat, beat->tick - tick);
        tick += interval;
        if (interval < closest || tick >= end)
            return FAIL(error, ECGZ_ERROR_DAMAGED, "a beat lies outside its signal");
        beat->tick = (int32_t)tick;
    }
    return ECGZ_OK;
}
