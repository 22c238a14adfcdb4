#include "methods/codebook/model/rhythm.h"

#include "methods/codebook/model/class_model.h"
#include "methods/codebook/model/interval_model.h"

static void code_window(model_coder *coder, rhythm *beats)
{
    int64_t grains = (int64_t)beats->length / WINDOW_GRAIN;
    grains = 1 + code_once(coder, 4, grains - 1, MAX_WINDOW / WINDOW_GRAIN - 1);
    beats->length = (size_t)grains * WINDOW_GRAIN;
    beats->anchor = (size_t)grains * code_raw(&coder->range, 4, beats->anchor / (size_t)grains);
    beats->corner_hz = 1 + (int)code_raw(&coder->range, 4, (uint64_t)beats->corner_hz - 1);
}

static void code_beats(model_coder *coder, int32_t last_tick, rhythm *beats)
{
    class_model classes;
    interval_model intervals;
    class_model_init(&classes, beats->class_count);
    int32_t ticks = 0;
    for (size_t i = 0; i < beats->count && !coder->damaged; i++) {
        beats->classes[i] = code_class(&coder->range, &classes, beats->classes[i]);
        int64_t interval = beats->times[i] / beats->tick - ticks;
        if (i == 0) {
            int32_t mean = MAX(last_tick / (int32_t)beats->count, 1);
            interval_model_init(&intervals, mean);
            interval = code_once(coder, bit_length((uint64_t)mean), interval, last_tick);
        } else {
            interval = code_interval(&coder->range, &intervals, beats->classes + i - 1, interval);
        }
        ticks += (int32_t)checked(coder, interval, 0, last_tick - ticks);
        beats->times[i] = ticks * beats->tick;
    }
}

void code_rhythm(model_coder *coder, size_t sample_count, rhythm *beats)
{
    beats->count = (size_t)code_once(coder, 4, (int64_t)beats->count, (int64_t)sample_count);
    if (beats->count == 0)
        return;
    code_window(coder, beats);
    beats->tick = 1 + (int32_t)code_once(coder, 3, beats->tick - 1, MAX_TICK - 1);
    beats->class_count = 1 + (int)code_once(coder, 0, beats->class_count - 1, MAX_CLASSES - 1);
    coder->damaged |= !windows_fit(beats->count, beats->length, sample_count);
    if (is_decoding(coder) && !has_failed(coder)) {
        beats->times = arena_alloc(coder->memory, beats->count, sizeof *beats->times);
        beats->classes = arena_alloc(coder->memory, beats->count, sizeof *beats->classes);
    }
    if (has_failed(coder))
        return;
    code_beats(coder, (int32_t)(sample_count * SUBSAMPLES - 1) / beats->tick, beats);
    memset(beats->members, 0, sizeof beats->members);
    for (size_t i = 0; i < beats->count; i++)
        beats->members[beats->classes[i]]++;
    for (int class = 0; class < beats->class_count; class ++)
        coder->damaged |= beats->members[class] == 0;
}
