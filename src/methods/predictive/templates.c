#include "methods/predictive/templates.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/predictive/interpolate.h"
#include "methods/predictive/kernels.h"

#define LEAD_IN_S 0.28
#define TAIL_S 0.9
#define LEAD_IN_SHARE 0.4   // Of a short interval, which belongs to the later beat.
#define LONGEST_INTERVALS 4 // Bounds a template's parts, and so the time, whatever the rate.

// In beats.
#define SHAPE_MEMORY 16.0F
#define SPREAD_MEMORY 32.0F

enum {
    MEMBERS = TEMPLATE_KINDS, // After a class's templates, the beats that each value has seen.
    ROWS,
    MARGIN = 2 * INTERPOLATION_REACH,
};

static ptrdiff_t row_length(const beat_templates *t)
{
    return t->lead_in + t->tail + 2 * MARGIN;
}

static float *class_at(const beat_templates *t, int class)
{
    return t->classes + class * ROWS * row_length(t) + MARGIN;
}

static double beat_place(const beat_templates *t, size_t beat)
{
    return t->schedule->beats[beat].tick * t->samples_per_tick;
}

static size_t beat_start(const beat_templates *t, size_t beat)
{
    if (beat == t->schedule->count)
        return SIZE_MAX;
    double place = beat_place(t, beat);
    double room = beat > 0 ? LEAD_IN_SHARE * (place - beat_place(t, beat - 1)) : place;
    return (size_t)(place - MIN(room, (double)t->lead_in));
}

bool templates_start(beat_templates *templates, const beat_schedule *schedule, const track *signal,
                     arena *memory)
{
    double longest =
        LONGEST_INTERVALS * (double)signal->count / (double)(schedule->count + LONGEST_INTERVALS);
    *templates = (beat_templates){
        .schedule = schedule,
        .samples_per_tick = (double)signal->count / ((double)schedule->samples * TICKS_PER_SAMPLE),
        .lead_in = (ptrdiff_t)CLAMP(LEAD_IN_S * signal->rate, 0, MIN(longest, 0x1p15)),
        .tail = (ptrdiff_t)CLAMP(TAIL_S * signal->rate, 0, MIN(longest, 0x1p15)),
    };
    templates->next_start = beat_start(templates, 0);
    templates->classes =
        arena_alloc(memory, (size_t)(CLASS_COUNT * ROWS * row_length(templates)), sizeof(float));
    return templates->classes != NULL;
}

static void begin_beat(beat_templates *t)
{
    const timed_beat *beat = &t->schedule->beats[t->next_beat];
    t->current = class_at(t, beat->heir);
    if (beat->heir != beat->parent) {
        size_t row_size = (size_t)row_length(t) * sizeof(float);
        memcpy(t->current - MARGIN, class_at(t, beat->parent) - MARGIN, TEMPLATE_KINDS * row_size);
        memset(t->current - MARGIN + MEMBERS * row_length(t), 0, row_size);
    }
    double place = beat_place(t, t->next_beat);
    t->origin = (ptrdiff_t)place - t->lead_in;
    t->fraction = (float)(place - (double)(ptrdiff_t)place);
    t->next_start = beat_start(t, ++t->next_beat);
}

size_t templates_seek(beat_templates *templates, size_t position)
{
    while (templates->next_start <= position)
        begin_beat(templates);
    return templates->next_start;
}

void templates_read(const beat_templates *templates, template_kind kind, size_t position,
                    ptrdiff_t count, float *values)
{
    memset(values, 0, (size_t)count * sizeof *values);
    ptrdiff_t first = (ptrdiff_t)position - templates->origin;
    ptrdiff_t start = MAX(first, 0);
    ptrdiff_t end = MIN(first + count, templates->lead_in + templates->tail);
    if (templates->current && start < end)
        interpolate(templates->current + kind * row_length(templates) + start - 1,
                    1 - templates->fraction, end - start, values + (start - first));
}

static void follow(float *restrict means, const float *restrict values,
                   const float *restrict shares, float memory, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++)
        means[i] = SETTLE(means[i] + (values[i] - means[i]) * MAX(shares[i], 1 / memory));
}

void templates_learn(const beat_templates *templates, size_t position, ptrdiff_t count,
                     const float *rises, const float *misses)
{
    // Interpolation needs later samples, so learning lags behind.
    ptrdiff_t first = (ptrdiff_t)position - templates->origin;
    ptrdiff_t start = MAX(first - INTERPOLATION_REACH, 0);
    ptrdiff_t end = MIN(first + count - INTERPOLATION_REACH, templates->lead_in + templates->tail);
    if (!templates->current || start >= end)
        return;
    float aligned[STRETCH];
    float sizes[STRETCH];
    float shares[STRETCH];
    interpolate(rises + (start - first), templates->fraction, end - start, aligned);
    ptrdiff_t length = row_length(templates);
    float *rows = templates->current + start;
    for (ptrdiff_t i = 0; i < end - start; i++) {
        const float *miss = misses + (start - first) + i;
        sizes[i] = 0.5F * fabsf(miss[0]) + 0.25F * (fabsf(miss[-1]) + fabsf(miss[1]));
        shares[i] = 1 / ++rows[MEMBERS * length + i];
    }
    follow(rows + TEMPLATE_SHAPE * length, aligned, shares, SHAPE_MEMORY, end - start);
    follow(rows + TEMPLATE_SPREAD * length, sizes, shares, SPREAD_MEMORY, end - start);
}
