#include "methods/predictive/references.h"

#include <math.h>

#include "base/numbers.h"

enum {
    LOUDNESS_REACH = 3
};

static bool provide(float **values, size_t count, arena *memory)
{
    if (!*values)
        *values = arena_alloc(memory, count, sizeof **values);
    return *values != NULL;
}

bool references_begin(references *r, size_t length, bool has_follower, arena *memory)
{
    r->length = length;
    r->keeping = has_follower && r->depth > 0;
    r->departures = r->misses = (series){0};
    memset(r->neighbours, 0, sizeof r->neighbours);
    if (!r->keeping)
        return true;
    r->capacity = MAX(r->capacity, length);
    float **slot = &r->kept_misses[MIN(r->count, r->depth - 1)];
    bool provided = provide(&r->kept_rises, r->capacity, memory) &&
                    provide(&r->kept_departures, r->capacity, memory) &&
                    provide(slot, r->capacity, memory);
    r->new_misses = *slot;
    return provided;
}

static void load_series(series *s, const float *kept, size_t available, int count)
{
    size_t wanted = (size_t)count + LOOK_AHEAD;
    size_t copied = MIN(wanted, available);
    memcpy(series_start(s), kept, copied * sizeof *kept);
    memset(series_start(s) + copied, 0, (wanted - copied) * sizeof *kept);
}

void references_load(references *r, sample_model *model, size_t position, int count)
{
    if (r->count == 0)
        return;
    load_series(&r->departures, r->kept_departures + position, r->length - position, count);
    load_series(&r->misses, r->kept_misses[0] + position, r->length - position, count);
    const float *misses = series_start(&r->misses);
    float loudness[STRETCH];
    for (int n = 0; n < count; n++) {
        loudness[n] = 0;
        for (int k = -LOUDNESS_REACH; k <= LOUDNESS_REACH; k++)
            loudness[n] += fabsf(misses[n + k]);
    }
    for (int n = 0; n < count; n++) {
        model->outer_cues[CUE_REFERENCE_MISS][n] = fabsf(misses[n]);
        model->outer_cues[CUE_REFERENCE_MISSES][n] = loudness[n] / (2 * LOUDNESS_REACH + 2);
    }
    for (int n = 0; n < count; n++)
        r->neighbours[n][0] = r->kept_rises[position + (size_t)n];
    for (int k = 0; k < r->count; k++)
        for (int n = 0; n < count; n++)
            r->neighbours[n][k + 1] = r->kept_misses[k][position + (size_t)n];
}

void references_store(references *r, sample_model *model, size_t position, int count)
{
    series_advance(&r->departures, count);
    series_advance(&r->misses, count);
    if (!r->keeping)
        return;
    size_t size = (size_t)count * sizeof(float);
    memcpy(r->kept_rises + position, series_start(&model->rises), size);
    memcpy(r->kept_departures + position, series_start(&model->departures), size);
    memcpy(r->new_misses + position, series_start(&model->misses), size);
}

void references_end(references *r)
{
    r->count = r->keeping ? MIN(r->count + 1, r->depth) : 0;
    if (r->keeping) {
        memmove(r->kept_misses + 1, r->kept_misses, (size_t)(r->count - 1) * sizeof(float *));
        r->kept_misses[0] = r->new_misses;
    }
}
