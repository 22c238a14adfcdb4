// Sorts beats into classes in the order that the decoder meets them, by the slopes of their QRS
// complexes.
#include "methods/predictive/beats.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "dsp/qrs.h"
#include "methods/predictive/interpolate.h"

#define COMPLEX_S 0.06      // Compared to either side of a beat.
#define SHIFT_S 0.014       // How far from the detector's position a beat may lie.
#define SLOPE_S 0.003       // Slopes are taken over this time, so that noise does not rule them.
#define AUDITION_S 20.0     // Of each track, to choose the one that shows the beats best.
#define HIGHEST_RATE_HZ 2e4 // Above this the search would take too long.

#define FORK_MISFIT 3.0F   // A beat founds a class if its misfit is this many times the usual,
#define FORK_SHARE 0.05F   // and this share of its energy.
#define SWITCH_MISFIT 1.3F // Another class than the last must fit this much better.
#define GOOD_MISFIT 0.7F   // Below this many times the usual, no other class is tried.
#define LEAST_CORRELATION 0.1

enum {
    SUMS = 8, // Kept apart, so that they vectorize.
    COMPARED_BEATS = 64,
    AUDITIONED_TRACKS = 32,
    CLASS_MEMORY = 16, // Beats.
};

typedef struct {
    const track *signal;
    ptrdiff_t width; // Of a complex; a multiple of SUMS.
    ptrdiff_t reach; // The largest shift.
    ptrdiff_t lag;
    float *slopes;  // About the current beat, from -reach - INTERPOLATION_REACH on.
    float *aligned; // Its complex, once shifted.
    float *shapes;  // A complex for each class.
    int members[CLASS_COUNT];
    size_t last_use[CLASS_COUNT];
    int class_count;
    int last_class;
    float usual_misfit;
    double explained; // Sum over the beats of the share of energy that their class predicts.
} classifier;

typedef struct {
    int class;
    ptrdiff_t shift;
    float misfit;
} match;

static float distance(const float *a, const float *b, ptrdiff_t count)
{
    float sums[SUMS] = {0};
    for (ptrdiff_t i = 0; i < count; i += SUMS) {
#pragma GCC unroll 1
        for (int k = 0; k < SUMS; k++)
            sums[k] += (a[i + k] - b[i + k]) * (a[i + k] - b[i + k]);
    }
    return sums[0] + sums[1] + sums[2] + sums[3] + (sums[4] + sums[5] + sums[6] + sums[7]);
}

// Returns the energy of the complex at `position`.
static float load_slopes(const classifier *c, ptrdiff_t position)
{
    const int32_t *samples = c->signal->samples;
    ptrdiff_t last = (ptrdiff_t)c->signal->count - 1;
    ptrdiff_t margin = c->reach + INTERPOLATION_REACH;
    float energy = 0;
    for (ptrdiff_t i = -margin; i < c->width + margin; i++) {
        ptrdiff_t at = position - c->width / 2 + i;
        int64_t rise = (int64_t)samples[CLAMP(at, 0, last)] - samples[CLAMP(at - c->lag, 0, last)];
        c->slopes[i] = (float)rise;
        energy += c->slopes[i] * c->slopes[i];
    }
    return energy;
}

static float misfit_at(const classifier *c, int class, ptrdiff_t shift)
{
    return distance(c->slopes + shift, c->shapes + class * c->width, c->width);
}

// The shift between whole samples at which a match is best, and its misfit there, by a parabola.
static float refine(const classifier *c, match *found)
{
    float left = misfit_at(c, found->class, found->shift - 1);
    float right = misfit_at(c, found->class, found->shift + 1);
    float curve = left + right - 2 * found->misfit;
    return curve > 0 ? CLAMP((left - right) / (2 * curve), -0.5F, 0.5F) : 0;
}

// Aligns the current beat with a class, to a tick. The shift that it returns is in ticks.
static match align(const classifier *c, int class)
{
    match best = {class, 0, INFINITY};
    for (ptrdiff_t shift = 1 - c->reach; shift < c->reach; shift++) {
        float misfit = misfit_at(c, class, shift);
        if (misfit < best.misfit)
            best = (match){class, shift, misfit};
    }
    best.shift = lrintf(((float)best.shift + refine(c, &best)) * TICKS_PER_SAMPLE);
    return best;
}

static void shift_complex(const classifier *c, ptrdiff_t ticks)
{
    float shift = (float)ticks / TICKS_PER_SAMPLE;
    interpolate(c->slopes + (ptrdiff_t)floorf(shift), shift - floorf(shift), c->width, c->aligned);
}

static match best_match(const classifier *c)
{
    match best = {0, 0, INFINITY};
    for (int i = 0; i < c->class_count; i++) {
        match next = align(c, (c->last_class + i) % c->class_count);
        shift_complex(c, next.shift);
        next.misfit = distance(c->aligned, c->shapes + next.class * c->width, c->width);
        if (i == 0)
            next.misfit /= SWITCH_MISFIT;
        if (next.misfit < best.misfit)
            best = next;
        if (i == 0 && best.misfit < GOOD_MISFIT * c->usual_misfit)
            break;
    }
    return best;
}

// A new class, or else the one that has been of least use lately.
static int vacant_class(classifier *c, int parent)
{
    if (c->class_count < CLASS_COUNT)
        return c->class_count++;
    int vacant = parent == 0;
    for (int i = 0; i < c->class_count; i++) {
        if (i != parent && c->last_use[i] < c->last_use[vacant])
            vacant = i;
    }
    return vacant;
}

static timed_beat classify(classifier *c, ptrdiff_t position, size_t index)
{
    float energy = load_slopes(c, position);
    match found = best_match(c);
    int heir = found.class;
    if (index == 0) {
        c->class_count = 1;
    } else {
        c->explained += fmax(0, 1 - found.misfit / (energy + 1));
        if (found.misfit > FORK_MISFIT * c->usual_misfit && found.misfit > FORK_SHARE * energy &&
            (index > 1 || found.misfit > energy / 2)) {
            heir = vacant_class(c, found.class);
            c->members[heir] = 0;
        }
        float typical = index > 1 ? MIN(found.misfit, 2 * c->usual_misfit + 1) : found.misfit;
        c->usual_misfit += (typical - c->usual_misfit) / (float)MIN(index, CLASS_MEMORY);
    }
    c->members[heir] += c->members[heir] < CLASS_MEMORY;
    // Each member keeps a class in place for longer.
    c->last_use[heir] = index + (size_t)(c->members[heir] * CLASS_MEMORY);
    c->last_class = heir;
    shift_complex(c, found.shift);
    float *shape = c->shapes + heir * c->width;
    for (ptrdiff_t i = 0; i < c->width; i++)
        shape[i] += (c->aligned[i] - shape[i]) / (float)c->members[heir];
    int32_t tick = (int32_t)(position * TICKS_PER_SAMPLE + found.shift);
    return (timed_beat){tick, (uint8_t)found.class, (uint8_t)heir};
}

// Fills the schedule's beats from one track, and says how alike they are, from 0 to 1.
static ecgz_status schedule_track(const track *signal, beat_schedule *schedule, double *likeness,
                                  arena *memory, ecgz_error *error)
{
    qrs_list found;
    double rate = signal->rate <= HIGHEST_RATE_HZ ? signal->rate : 0;
    TRY(qrs_detect(signal->samples, signal->count, rate, memory, &found, error));
    classifier c = {
        .signal = signal,
        .width = SUMS * (ptrdiff_t)ceil(2 * COMPLEX_S * rate / SUMS),
        .reach = 1 + (ptrdiff_t)ceil(SHIFT_S * rate),
        .lag = (ptrdiff_t)fmax(1, round(SLOPE_S * rate)),
    };
    ptrdiff_t margin = c.reach + INTERPOLATION_REACH;
    c.slopes = arena_alloc(memory, (size_t)(c.width + 2 * margin), sizeof(float));
    c.aligned = arena_alloc(memory, (size_t)c.width, sizeof(float));
    c.shapes = arena_alloc(memory, (size_t)c.width * CLASS_COUNT, sizeof(float));
    schedule->beats = arena_alloc(memory, found.count, sizeof *schedule->beats);
    if (memory->failed)
        return FAIL_MEMORY(error);
    c.slopes += margin;

    schedule->count = 0;
    schedule->samples = signal->count;
    ptrdiff_t earliest = c.reach;
    for (size_t i = 0; i < found.count; i++) {
        // No shift may then take a beat outside the track, or too near the one before.
        ptrdiff_t position = found.positions[i];
        if (position < earliest ||
            position + c.reach + BEAT_SPACING_FLOOR > (ptrdiff_t)signal->count)
            continue;
        schedule->beats[schedule->count] = classify(&c, position, schedule->count);
        schedule->count++;
        earliest = position + 2 * c.reach + BEAT_SPACING_FLOOR;
    }
    *likeness = schedule->count > 1 ? c.explained / (double)schedule->count : 0;
    return ECGZ_OK;
}

static ecgz_status choose_clock(const track *tracks, size_t track_count, size_t *clock,
                                ecgz_error *error)
{
    double best = 0;
    for (size_t i = 0; i < MIN(track_count, AUDITIONED_TRACKS); i++) {
        track middle = tracks[i];
        middle.count = (size_t)fmin((double)middle.count, AUDITION_S * middle.rate);
        middle.samples += (tracks[i].count - middle.count) / 2;
        arena scratch = {0};
        beat_schedule trial;
        double likeness = 0;
        ecgz_status status = schedule_track(&middle, &trial, &likeness, &scratch, error);
        arena_free(&scratch);
        TRY(status);
        if (likeness > best) {
            best = likeness;
            *clock = i;
        }
    }
    return ECGZ_OK;
}

ecgz_status find_beat_schedule(const track *tracks, size_t track_count, beat_schedule *schedule,
                               arena *memory, ecgz_error *error)
{
    *schedule = (beat_schedule){0};
    if (track_count > 1)
        TRY(choose_clock(tracks, track_count, &schedule->clock, error));
    double likeness = 0;
    TRY(schedule_track(&tracks[schedule->clock], schedule, &likeness, memory, error));
    if (likeness == 0)
        schedule->count = 0;
    return ECGZ_OK;
}

// The correlation of the rises about two samples.
static double correlate(const int32_t *first, const int32_t *second, ptrdiff_t reach)
{
    double product = 0;
    double energy = 1;
    for (ptrdiff_t i = 1 - reach; i < reach; i++) {
        double a = (double)first[i] - first[i - 1];
        double b = (double)second[i] - second[i - 1];
        product += 2 * a * b;
        energy += a * a + b * b;
    }
    return product / energy;
}

bool repeats_with_beats(const beat_schedule *schedule, const track *signal)
{
    double scale = (double)signal->count / ((double)schedule->samples * TICKS_PER_SAMPLE);
    double sum = 0;
    int compared = 0;
    for (size_t i = 1; i < schedule->count; i += 1 + schedule->count / COMPARED_BEATS) {
        ptrdiff_t first = lround(schedule->beats[i - 1].tick * scale);
        ptrdiff_t second = lround(schedule->beats[i].tick * scale);
        ptrdiff_t reach = MIN(MIN(first, (ptrdiff_t)signal->count - second), (second - first) / 2);
        sum += fabs(correlate(signal->samples + first, signal->samples + second, reach));
        compared++;
    }
    return sum > LEAST_CORRELATION * compared;
}
