#include "methods/codebook/fit/windows.h"

enum {
    FILTER_STRETCH = 2048,
};

// A beat takes over this long before its QRS complex, or this share of the interval if less.
static const float HANDOVER_SECONDS = 0.27F;
static const float HANDOVER_SHARE = 0.36F;
static const float RAMP_SECONDS = 0.06F;

float *new_padded(const frame *shared, arena *memory)
{
    size_t margin = 2 * shared->beats.length + 4 * (size_t)VECTOR_LANES;
    float *room = arena_alloc(memory, shared->count + 2 * margin, sizeof *room);
    return room ? room + margin : NULL;
}

// The recursion looks back FILTER_TAPS samples at once, so that it vectorizes.
void filter_signal(const frame *shared, const float *signal, float *filtered)
{
    float taps[FILTER_TAPS];
    float memory = 1;
    for (int i = FILTER_TAPS - 1; i >= 0; i--) {
        taps[i] = memory;
        memory *= 1 - leak_of(&shared->beats, shared->rate);
    }
    float changes[FILTER_TAPS + FILTER_STRETCH] = {0};
    for (size_t first = 0; first < shared->count; first += FILTER_STRETCH) {
        size_t count = MIN(shared->count - first, FILTER_STRETCH);
        memcpy(changes, changes + FILTER_STRETCH, FILTER_TAPS * sizeof *changes);
        // The faint constant keeps a flat line from fading into slow subnormal numbers.
        for (size_t i = first == 0; i < count; i++)
            changes[FILTER_TAPS + i] = signal[first + i] - signal[first + i - 1] + 0x1p-30F;
        float *out = filtered + first;
        memset(out, 0, count * sizeof *out);
        shared->kernels->add_filtered(out, changes + 1, taps, count);
        for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++)
            out[i] += memory * out[i - FILTER_TAPS];
    }
}

// The time at which the beat after `beat` takes over.
static int32_t handover(const frame *shared, size_t beat)
{
    const int32_t *times = shared->beats.times + beat;
    float lead_in = HANDOVER_SECONDS * (float)shared->rate * SUBSAMPLES;
    return times[1] - (int32_t)MIN(lead_in, HANDOVER_SHARE * (float)(times[1] - times[0]));
}

beat_share share_of(const frame *shared, size_t beat)
{
    const rhythm *beats = &shared->beats;
    int32_t start = window_start(beats, beat);
    int32_t from = beat > 0 ? handover(shared, beat - 1) : 0;
    int32_t to =
        beat + 1 < beats->count ? handover(shared, beat) : (int32_t)shared->count * SUBSAMPLES;
    ptrdiff_t length = (ptrdiff_t)beats->length;
    return (beat_share){(size_t)CLAMP(sample_at(from - start), 0, length),
                        (size_t)CLAMP(sample_at(to - start), 0, length)};
}

void share_weights(const frame *shared, size_t beat, float *weights)
{
    beat_share share = share_of(shared, beat);
    ptrdiff_t length = (ptrdiff_t)shared->beats.length;
    ptrdiff_t reach = (ptrdiff_t)(RAMP_SECONDS / 2 * shared->rate) + 1;
    ptrdiff_t from = share.from > 0 ? (ptrdiff_t)share.from : -reach;
    ptrdiff_t to = share.to < (size_t)length ? (ptrdiff_t)share.to : length + reach;
    float slope = 0.5F / (float)reach;
    memset(weights, 0, (size_t)length * sizeof *weights);
    for (ptrdiff_t i = MAX(from - reach, 0); i < MIN(to + reach, length); i++)
        weights[i] = 1;
    for (int i = (int)MAX(from - reach, 0); i < MIN(from + reach, length); i++)
        weights[i] *= 0.5F + slope * (float)(i - (int)from);
    for (int i = (int)MAX(to - reach, 0); i < MIN(to + reach, length); i++)
        weights[i] *= 0.5F + slope * (float)((int)to - i);
}

void remove_mean(float *values, size_t count)
{
    float sums[VECTOR_LANES] = {0};
    for (size_t i = 0; i < count; i += VECTOR_LANES)
        for (size_t lane = 0; lane < VECTOR_LANES; lane++)
            sums[lane] += values[i + lane];
    float mean = 0;
    for (size_t lane = 0; lane < VECTOR_LANES; lane++)
        mean += sums[lane] / (float)count;
    for (size_t i = 0; i < count; i++)
        values[i] -= mean;
}
