#include "methods/codebook/fit/rhythm_fit.h"

#include <math.h>

#include "dsp/qrs.h"
#include "methods/codebook/fit/classes.h"

enum {
    FEWEST_BEATS = 2,
    CORNER_HZ = 5,
    DISTINCT_LEADS = 8, // A standard ECG has no more, however many it shows.
};

// A window reaches this far from the QRS complex, or this share of the usual interval if less.
static const float BEFORE_SECONDS = 0.3F;
static const float BEFORE_SHARE = 0.42F;
static const float AFTER_SECONDS = 0.8F;
static const float AFTER_SHARE = 0.7F;
static const float TICK_STEPS = 2.3F;  // The change that one tick makes in a beat.
static const float GUIDE_SHARE = 0.5F; // Of the best lead's peakiness.

static const survey *next_guide(const survey *surveys, size_t count, const survey *last)
{
    const survey *best = NULL;
    for (const survey *each = surveys; each < surveys + count; each++) {
        bool later = !last || each->peakiness < last->peakiness ||
                     (each->peakiness == last->peakiness && each > last);
        if (later && (!best || each->peakiness > best->peakiness))
            best = each;
    }
    return best;
}

static void choose_window(const qrs_list *found, double rate, float *intervals, rhythm *beats)
{
    for (size_t i = 1; i < found->count; i++)
        intervals[i - 1] = (float)(found->positions[i] - found->positions[i - 1]);
    float usual = typical_of(intervals, found->count - 1);
    double before = MIN(BEFORE_SECONDS * rate, BEFORE_SHARE * usual);
    double length = before + MIN(AFTER_SECONDS * rate, AFTER_SHARE * usual);
    size_t grains = (size_t)(CLAMP(length, 2 * WINDOW_GRAIN, MAX_WINDOW) / WINDOW_GRAIN + 0.5);
    beats->length = grains * WINDOW_GRAIN;
    beats->anchor = grains * (size_t)(WINDOW_GRAIN * before / length + 0.5);
    beats->corner_hz = CORNER_HZ;
}

static bool detect_beats(const workshop *shop, const survey *guide, float *work, arena *scratch)
{
    frame *shared = shop->shared;
    qrs_list found;
    if (qrs_detect(guide->signal->samples, shared->count, shared->rate, scratch, &found, NULL) !=
        ECGZ_OK) {
        scratch->failed = true;
        return false;
    }
    if (found.count < FEWEST_BEATS)
        return false;
    choose_window(&found, shared->rate, work, &shared->beats);
    for (size_t i = 0; i < found.count; i++)
        found.positions[i] *= SUBSAMPLES;
    shared->beats.times = found.positions;
    shared->beats.count = found.count;
    return windows_fit(found.count, shared->beats.length, shared->count);
}

static guide_leads prepare_guides(const workshop *shop, const survey *surveys, size_t lead_count,
                                  float *work, arena *scratch)
{
    const frame *shared = shop->shared;
    guide_leads guides = {shared,
                          .window = arena_alloc(scratch, shared->beats.length, sizeof(float))};
    const survey *first = next_guide(surveys, lead_count, NULL);
    for (const survey *each = first; each && each->peakiness >= GUIDE_SHARE * first->peakiness &&
                                     guides.count < (size_t)shop->pace->guide_count;
         each = next_guide(surveys, lead_count, each)) {
        float *filtered = guides.signals[guides.count++] = new_padded(shared, scratch);
        if (!filtered)
            break;
        load_without_tones(shared, each, work);
        filter_signal(shared, work, filtered);
        shared->kernels->scale(filtered, filtered, 1 / each->step, shared->count);
    }
    return guides;
}

// Times are as coarse as the steepness of the beats allows.
static int32_t choose_tick(const guide_leads *guides, const class_sorting *sorting,
                           size_t lead_count)
{
    double steepness = 0;
    size_t length = pattern_length(guides);
    for (int class = 0; class < sorting->class_count; class ++) {
        const float *pattern = sorting->patterns + (size_t) class * length;
        for (size_t i = 1; i < length; i++)
            steepness += (double)sorting->members[class] * (pattern[i] - pattern[i - 1]) *
                         (pattern[i] - pattern[i - 1]);
    }
    double leads = (double)MIN(lead_count, DISTINCT_LEADS) / (double)guides->count;
    steepness *= sqrt(leads) / (double)guides->shared->beats.count;
    return (int32_t)CLAMP(TICK_STEPS * SUBSAMPLES / sqrt(steepness) + 0.5, 1, MAX_TICK);
}

// Numbers the classes that have members from the most common on.
static void renumber_classes(rhythm *beats)
{
    size_t counts[MAX_CLASSES] = {0};
    uint8_t numbers[MAX_CLASSES] = {0};
    for (size_t i = 0; i < beats->count; i++)
        counts[beats->classes[i]]++;
    for (; beats->class_count < MAX_CLASSES; beats->class_count++) {
        int best = 0;
        for (int class = 1; class < MAX_CLASSES; class ++)
            best = counts[class] > counts[best] ? class : best;
        if (counts[best] == 0)
            break;
        numbers[best] = (uint8_t)beats->class_count;
        beats->members[beats->class_count] = counts[best];
        counts[best] = 0;
    }
    for (size_t i = 0; i < beats->count; i++)
        beats->classes[i] = numbers[beats->classes[i]];
}

static rhythm settle_beats(const workshop *shop, const class_sorting *sorting, int32_t tick)
{
    const frame *shared = shop->shared;
    size_t found = shared->beats.count;
    rhythm beats = shared->beats;
    beats.count = 0;
    beats.tick = tick;
    beats.times = arena_alloc(shop->memory, found, sizeof *beats.times);
    beats.classes = arena_alloc(shop->memory, found, sizeof *beats.classes);
    int32_t last = -1;
    for (size_t i = 0; i < found && !shop->memory->failed; i++) {
        int32_t time = (MAX(sorting->matches[i].time, 0) + tick / 2) / tick * tick;
        if (sorting->classes[i] == NO_CLASS || time <= last ||
            time >= (int32_t)shared->count * SUBSAMPLES)
            continue;
        beats.classes[beats.count] = sorting->classes[i];
        beats.times[beats.count++] = last = time;
    }
    renumber_classes(&beats);
    bool fits = (size_t)beats.class_count <= most_shapes(beats.length, shared->count);
    return beats.count >= FEWEST_BEATS && fits ? beats : (rhythm){0};
}

void fit_rhythm(const workshop *shop, const survey *surveys, size_t lead_count, float *work)
{
    arena scratch = {0};
    rhythm beats = {0};
    if (detect_beats(shop, next_guide(surveys, lead_count, NULL), work, &scratch)) {
        guide_leads guides = prepare_guides(shop, surveys, lead_count, work, &scratch);
        class_sorting sorting = sort_beats(&guides, shop->pace, shop->options->seed, &scratch);
        if (!scratch.failed)
            beats = settle_beats(shop, &sorting, choose_tick(&guides, &sorting, lead_count));
    }
    shop->shared->beats = beats;
    release(shop, &scratch);
}
