#include "archive/join.h"

#include <math.h>
#include <stdio.h>

#include "base/numbers.h"
#include "formats/name_table.h"

#define MAX_JOINED_FRAMES ((uint64_t)1 << 53)

// The joined signals that share a label and a rate, in a chain.
typedef struct namesake {
    size_t place;
    struct namesake *next;
} namesake;

typedef struct {
    namesake before_first;
    namesake *taken; // The last that `part` has taken.
    size_t part;
} family;

typedef struct {
    joining *result;
    bool by_position;
    name_table families;
    bool *has_samples; // For each joined signal: it is described by a segment that has frames.
    arena *memory;
} joiner;

double step_ratio(const ecgz_signal *from, const ecgz_signal *to)
{
    double ratio = to->gain / from->gain;
    double in_volts = ecgz_signal_steps_per_volt(to) / ecgz_signal_steps_per_volt(from);
    return isnormal(in_volts) ? copysign(in_volts, ratio) : isnormal(ratio) ? ratio : 1;
}

int32_t rescale(int32_t sample, const ecgz_signal *from, const ecgz_signal *to, double ratio)
{
    double value = rint((sample - from->baseline) * ratio + to->baseline);
    return (int32_t)CLAMP(value, -INT32_MAX, INT32_MAX);
}

static bool has_fixed_layout(const recording *whole)
{
    size_t count = 0;
    for (size_t i = 0; i < whole->segment_count; i++) {
        const recording *part = &whole->segments[i];
        if (part->signal_count == 0)
            continue;
        if (part->frame_count == 0 || (count > 0 && part->signal_count != count))
            return false;
        count = part->signal_count;
    }
    return true;
}

// The next joined signal of this kind that the part has not taken; NULL if there is no memory.
static namesake *next_namesake(joiner *join, size_t part, const ecgz_signal *signal, size_t index)
{
    char key[ECGZ_MAX_TEXT + 64];
    int size = snprintf(key, sizeof key, "%u %zu %s", signal->frame_samples,
                        join->by_position ? index : 0, join->by_position ? "" : signal->label);
    family *kind = (family *)name_table_find(&join->families, key);
    if (!kind && (kind = arena_alloc(join->memory, 1, sizeof *kind)))
        name_table_add(&join->families, join->memory, arena_copy(join->memory, key, (size_t)size),
                       kind);
    if (!kind)
        return NULL;
    if (!kind->taken || kind->part != part)
        kind->taken = &kind->before_first;
    kind->part = part;
    if (!kind->taken->next && (kind->taken->next = arena_alloc(join->memory, 1, sizeof(namesake))))
        kind->taken->next->place = join->result->joined.signal_count++;
    return kind->taken = kind->taken->next;
}

static ecgz_status place_signals(joiner *join, const recording *part, size_t index,
                                 ecgz_error *error)
{
    recording *joined = &join->result->joined;
    for (size_t i = 0; i < part->signal_count; i++) {
        const namesake *match = next_namesake(join, index, &part->signals[i], i);
        if (!match || join->memory->failed)
            return FAIL_MEMORY(error);
        if (match->place >= ECGZ_MAX_SIGNALS)
            return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                        "its segments have more different signals than the limit of %d",
                        ECGZ_MAX_SIGNALS);
        size_t place = join->result->places[index][i] = match->place;
        bool is_finer = join->has_samples[place] && part->frame_count > 0 &&
                        fabs(step_ratio(&joined->signals[place], &part->signals[i])) > 1;
        if (!join->has_samples[place] || is_finer)
            joined->signals[place] = part->signals[i];
        join->has_samples[place] |= part->frame_count > 0;
    }
    return ECGZ_OK;
}

// Makes room in a joined signal for one segment's samples.
static void widen(ecgz_signal *joined, const ecgz_signal *own)
{
    double ratio = step_ratio(own, joined);
    int32_t a = rescale(own->low, own, joined, ratio);
    int32_t b = rescale(own->high, own, joined, ratio);
    joined->low = MIN(joined->low, MIN(a, b));
    joined->high = MAX(joined->high, MAX(a, b));
    if (ratio != 1 || own->baseline != joined->baseline || !own->has_invalid ||
        own->invalid != joined->invalid)
        joined->invalid = INT32_MIN;
}

static void settle_signals(const recording *whole, joining *result)
{
    recording *joined = &result->joined;
    for (size_t i = 0; i < joined->signal_count; i++) {
        ecgz_signal *signal = &joined->signals[i];
        signal->rate = joined->frame_rate * signal->frame_samples;
        signal->invalid = signal->has_invalid ? signal->invalid : INT32_MIN;
        signal->has_invalid = true;
    }
    for (size_t i = 0; i < whole->segment_count; i++) {
        const recording *part = &whole->segments[i];
        for (size_t k = 0; k < part->signal_count && part->frame_count > 0; k++)
            widen(&joined->signals[result->places[i][k]], &part->signals[k]);
    }
}

static ecgz_status match_signals(const recording *whole, arena *memory, joining *result,
                                 ecgz_error *error)
{
    size_t most = 0;
    for (size_t i = 0; i < whole->segment_count; i++)
        most = MIN(most + whole->segments[i].signal_count, ECGZ_MAX_SIGNALS);
    joiner join = {.result = result, .by_position = has_fixed_layout(whole), .memory = memory};
    join.has_samples = arena_alloc(memory, most, sizeof *join.has_samples);
    result->joined.signals = arena_alloc(memory, most, sizeof *result->joined.signals);
    if (memory->failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < whole->segment_count; i++)
        TRY(place_signals(&join, &whole->segments[i], i, error));
    if (recording_frame_size(&result->joined) > ECGZ_MAX_BLOCK_SAMPLES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "its joined frames are past the limit of %d samples", ECGZ_MAX_BLOCK_SAMPLES);
    settle_signals(whole, result);
    return ECGZ_OK;
}

ecgz_status join_segments(const recording *whole, arena *memory, joining *result, ecgz_error *error)
{
    size_t count = recording_part_count(whole);
    result->starts = arena_alloc(memory, count + 1, sizeof *result->starts);
    result->places = arena_alloc(memory, count, sizeof *result->places);
    for (size_t i = 0; i < count && !memory->failed; i++) {
        const recording *part = recording_part(whole, i);
        if (part->frame_count > MAX_JOINED_FRAMES - result->starts[i])
            return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "is longer than the limit of 2^53 frames");
        result->starts[i + 1] = result->starts[i] + part->frame_count;
        result->places[i] = arena_alloc(memory, part->signal_count, sizeof(size_t));
    }
    if (memory->failed)
        return FAIL_MEMORY(error);
    result->joined = *whole;
    result->joined.segments = NULL;
    result->joined.segment_count = 0;
    result->joined.frame_rate = recording_frame_rate(whole);
    if (whole->segments)
        TRY(match_signals(whole, memory, result, error));
    for (size_t i = 0; i < whole->signal_count; i++)
        result->places[0][i] = i;
    result->joined.frame_count = result->joined.signal_count > 0 ? result->starts[count] : 0;
    return ECGZ_OK;
}
