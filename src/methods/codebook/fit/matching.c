#include "methods/codebook/fit/matching.h"

#include <math.h>

enum {
    CENTRE_LAG = VECTOR_LANES / 2
};

static const float CORE_SECONDS = 0.1F;   // Beats are aligned on this much around the QRS complex.
static const float STRAY_SECONDS = 0.09F; // The farthest from where the detector put them.
// A signal has this many bits a second more to code each time its energy doubles.
static const float DOUBLING_BITS_HZ = 50.0F;

static float doubling_bits(const guide_leads *guides)
{
    return (float)MIN(DOUBLING_BITS_HZ / guides->shared->rate, 0.5);
}

// Climbs the correlation, VECTOR_LANES lags at a time, and ends on a parabola through its top.
static int32_t align(const guide_leads *guides, const float *pattern, size_t beat, int32_t time)
{
    const frame *shared = guides->shared;
    const rhythm *beats = &shared->beats;
    size_t reach = MIN((size_t)(CORE_SECONDS * shared->rate), beats->anchor);
    size_t count = MIN(2 * reach, beats->length - beats->anchor + reach);
    ptrdiff_t stray = (ptrdiff_t)MIN((size_t)(STRAY_SECONDS * shared->rate), beats->length / 2);
    ptrdiff_t home = sample_at(beats->times[beat]);
    ptrdiff_t centre = sample_at(time + SUBSAMPLES / 2);
    for (ptrdiff_t moves = 0; moves <= stray; moves += CENTRE_LAG - 1) {
        float sums[VECTOR_LANES] = {0};
        for (size_t g = 0; g < guides->count; g++)
            shared->kernels->correlate(
                sums, guides->signals[g] + (centre - CENTRE_LAG - (ptrdiff_t)reach),
                pattern + g * beats->length + beats->anchor - reach, count);
        int best = CENTRE_LAG;
        for (int lag = 0; lag < VECTOR_LANES; lag++)
            best = sums[lag] > sums[best] ? lag : best;
        centre += best - CENTRE_LAG;
        if (centre < home - stray || centre > home + stray)
            break;
        if (best == 0 || best == VECTOR_LANES - 1)
            continue;
        float bend = 2 * sums[best] - sums[best - 1] - sums[best + 1];
        float fraction = bend > 0 ? 0.5F * (sums[best + 1] - sums[best - 1]) / bend : 0;
        return (int32_t)(centre * SUBSAMPLES + lrintf(CLAMP(fraction, -1, 1) * SUBSAMPLES));
    }
    return time;
}

static size_t nearest_grain(size_t index)
{
    return (index + WINDOW_GRAIN / 2) / WINDOW_GRAIN * WINDOW_GRAIN;
}

match match_beat(const guide_leads *guides, const float *pattern, size_t beat, int32_t time)
{
    const frame *shared = guides->shared;
    match found = {pattern ? align(guides, pattern, beat, time) : time, 0};
    beat_share share = share_of(shared, beat);
    size_t from = nearest_grain(share.from);
    size_t count = nearest_grain(share.to) - from;
    int32_t start = found.time + ((int32_t)from - (int32_t)shared->beats.anchor) * SUBSAMPLES;
    float bits = doubling_bits(guides);
    for (size_t g = 0; g < guides->count; g++) {
        lift_window(&shared->shifts, guides->signals[g], start, count, guides->window);
        if (pattern)
            shared->kernels->add_scaled(guides->window, pattern + g * shared->beats.length + from,
                                        -1, count);
        found.cost +=
            bits * shared->kernels->log_energy(guides->window, 1 / (bits * BIT_ERROR), count);
    }
    return found;
}

void add_to_pattern(const guide_leads *guides, size_t beat, int32_t time, float weight,
                    pattern_sum *sum)
{
    const frame *shared = guides->shared;
    beat_share share = share_of(shared, beat);
    size_t count = share.to - share.from;
    int32_t start = time + ((int32_t)share.from - (int32_t)shared->beats.anchor) * SUBSAMPLES;
    for (size_t g = 0; g < guides->count; g++) {
        lift_window(&shared->shifts, guides->signals[g], start, count, guides->window);
        shared->kernels->add_scaled(sum->sums + g * shared->beats.length + share.from,
                                    guides->window, weight, count);
    }
    for (size_t i = share.from; i < share.to; i++)
        sum->weights[i] += weight;
    sum->total += weight;
}

void finish_pattern(const guide_leads *guides, pattern_sum *sum, float *pattern)
{
    size_t length = guides->shared->beats.length;
    for (size_t g = 0; g < guides->count; g++)
        for (size_t i = 0; i < length; i++)
            pattern[g * length + i] =
                sum->sums[g * length + i] / MAX(sum->weights[i], 0.5F * sum->total + 1e-9F);
    memset(sum->sums, 0, pattern_length(guides) * sizeof *sum->sums);
    memset(sum->weights, 0, length * sizeof *sum->weights);
    sum->total = 0;
}

float pattern_cost(const guide_leads *guides, const float *pattern, size_t members)
{
    float bits = doubling_bits(guides);
    float gain = (float)members / (bits * BIT_ERROR);
    return bits * guides->shared->kernels->log_energy(pattern, gain, pattern_length(guides));
}
