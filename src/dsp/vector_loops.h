// The body of the vector kernels. Include it once, with VECTOR_TABLE naming the table to define.
#include <stdlib.h>

#include "base/numbers.h"
#include "dsp/lanes.h"
#include "dsp/rough.h"
#include "dsp/vector.h"

enum {
    PARTS = VECTOR_LANES / LANES
};

static float dot(const float *a, const float *b, size_t count)
{
    floats sums[PARTS] = {0};
    for (size_t i = 0; i < count; i += VECTOR_LANES)
        for (size_t part = 0; part < PARTS; part++)
            sums[part] += floats_at(a + i + part * LANES) * floats_at(b + i + part * LANES);
    return sum_of_sixteen(sums);
}

static void correlate(float *sums, const float *values, const float *pattern, size_t count)
{
    for (size_t lag = 0; lag < VECTOR_LANES; lag += LANES) {
        floats even = floats_at(sums + lag);
        floats odd = {0};
        for (size_t i = 0; i + 1 < count; i += 2) {
            even += pattern[i] * floats_at(values + lag + i);
            odd += pattern[i + 1] * floats_at(values + lag + i + 1);
        }
        if (count % 2)
            even += pattern[count - 1] * floats_at(values + lag + count - 1);
        floats_store(sums + lag, even + odd);
    }
}

static float log_energy(const float *values, float gain, size_t count)
{
    floats sums[PARTS] = {0};
    for (size_t i = 0; i < count; i += VECTOR_LANES)
        for (size_t part = 0; part < PARTS; part++) {
            floats value = floats_at(values + i + part * LANES);
            sums[part] += floats_log2(1 + gain * value * value);
        }
    return sum_of_sixteen(sums);
}

static float clipped_energy(const float *values, float limit, float beyond, size_t count)
{
    floats sums[PARTS] = {0};
    for (size_t i = 0; i < count; i += VECTOR_LANES)
        for (size_t part = 0; part < PARTS; part++) {
            floats value = floats_at(values + i + part * LANES);
            sums[part] += floats_choose(value * value < limit, value * value, (floats){0} + beyond);
        }
    return sum_of_sixteen(sums);
}

static void add_scaled(float *restrict sum, const float *restrict values, float gain, size_t count)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        floats_store(sum + i, floats_at(sum + i) + gain * floats_at(values + i));
    for (; i < count; i++)
        sum[i] += gain * values[i];
}

static void scale(float *scaled, const float *values, float gain, size_t count)
{
    for (size_t i = 0; i < count; i++)
        scaled[i] = gain * values[i];
}

static void add_ramped(float *restrict sum, const float *restrict values, float gain, float slope,
                       size_t count)
{
    floats places;
    for (int lane = 0; lane < LANES; lane++)
        places[lane] = (float)lane;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES, places += LANES)
        floats_store(sum + i, floats_at(sum + i) + (gain + places * slope) * floats_at(values + i));
    for (; i < count; i++)
        sum[i] += (gain + (float)i * slope) * values[i];
}

static void round_sum(int32_t *restrict samples, const float *restrict a, const float *restrict b,
                      sample_limits limits, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float sum = a[i] + b[i];
        sum = MAX(sum, limits.low);
        sum = MIN(sum, limits.high);
        samples[i] = limits.offset + (int32_t)((sum + ROUNDER) - ROUNDER);
    }
}

static int32_t subtract(const int32_t *restrict original, int32_t *restrict restored, size_t count)
{
    int32_t reach = 0;
    for (size_t i = 0; i < count; i++) {
        restored[i] = original[i] - restored[i];
        reach |= abs(restored[i]);
    }
    return reach;
}

static int64_t squared_sum(const int32_t *values, size_t count)
{
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (int64_t)values[i] * values[i];
    return sum;
}

static void add_filtered(float *restrict sum, const float *restrict values,
                         const float taps[restrict FILTER_TAPS], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float filtered = taps[0] * values[i];
        for (size_t tap = 1; tap < FILTER_TAPS; tap++)
            filtered += taps[tap] * values[i + tap];
        sum[i] += filtered;
    }
}

// The wavelet is lifted a stretch at a time, in the first-level cache. Four lifting steps reach
// two pairs of samples to each side.
enum {
    STRETCH_PAIRS = 512,
    REACH = 2,
    STRETCH_SIZE = STRETCH_PAIRS + 2 * REACH + 2 * VECTOR_LANES,
};

// The Cohen-Daubechies-Feauveau 9/7 wavelet, scaled to be nearly orthonormal.
static const float LIFTS[4] = {-1.586134342F, -0.052980119F, 0.882911076F, 0.443506852F};
static const float LOW_GAIN = 1.149604399F;
static const float HIGH_GAIN = 0.869864452F;

// Where position `index` falls when the signal is mirrored about its first and last samples.
static size_t mirrored(ptrdiff_t index, size_t count)
{
    ptrdiff_t last = (ptrdiff_t)count - 1;
    while (index < 0 || index > last)
        index = index < 0 ? -index : 2 * last - index;
    return (size_t)index;
}

static void lift(float *restrict values, const float *restrict others, float gain, size_t size)
{
    // It runs on into the padding, since whole vectors are quicker than an exact end.
    for (size_t i = 0; i + 1 < size; i += LANES)
        floats_store(values + i, floats_at(values + i) +
                                     gain * (floats_at(others + i) + floats_at(others + i + 1)));
}

static void clear_padding(float *even, float *odd, size_t size)
{
    memset(even + size, 0, (VECTOR_LANES + 1) * sizeof *even);
    memset(odd + size, 0, (VECTOR_LANES + 1) * sizeof *odd);
}

static void deal(const float *restrict pairs, size_t count, float *restrict even,
                 float *restrict odd)
{
    for (size_t i = 0; i < count; i++) {
        even[i] = pairs[2 * i];
        odd[i] = pairs[2 * i + 1];
    }
}

static void split(const float *signal, size_t count, float *low, float *high)
{
    size_t pair_count = (count + 1) / 2;
    for (size_t first = 0; first < pair_count; first += STRETCH_PAIRS) {
        size_t pairs = MIN((size_t)STRETCH_PAIRS, pair_count - first);
        size_t size = pairs + 2 * (size_t)REACH;
        ptrdiff_t start = 2 * ((ptrdiff_t)first - REACH);
        size_t inner_start = first == 0 ? REACH : 0;
        size_t inner_end = MIN(size, count / 2 + REACH - first);
        _Alignas(64) float even[STRETCH_SIZE];
        _Alignas(64) float odd[STRETCH_SIZE];
        for (size_t i = 0; i < size; i++) {
            if (i == inner_start && i < inner_end) {
                deal(signal + (start + 2 * (ptrdiff_t)i), inner_end - i, even + i, odd + i);
                i = inner_end;
            }
            if (i < size) {
                even[i] = signal[mirrored(start + 2 * (ptrdiff_t)i, count)];
                odd[i] = signal[mirrored(start + 2 * (ptrdiff_t)i + 1, count)];
            }
        }
        clear_padding(even, odd, size);
        for (int step = 0; step < 4; step += 2) {
            lift(odd, even, LIFTS[step], size);
            lift(even + 1, odd, LIFTS[step + 1], size);
        }
        for (size_t i = 0; i < pairs; i++)
            low[first + i] = LOW_GAIN * even[REACH + i];
        for (size_t i = 0; i < MIN(pairs, count / 2 - first); i++)
            high[first + i] = HIGH_GAIN * odd[REACH + i];
    }
}

static void merge(const float *low, const float *high, size_t count, float *signal)
{
    // From the end, so that the output never overtakes `low`.
    for (size_t end = (count + 1) / 2; end > 0;) {
        size_t first = (end - 1) / STRETCH_PAIRS * STRETCH_PAIRS;
        size_t size = end - first + 2 * (size_t)REACH;
        ptrdiff_t start = (ptrdiff_t)first - REACH;
        size_t inner_start = first == 0 ? REACH : 0;
        size_t inner_end = MIN(size, count / 2 + REACH - first);
        _Alignas(64) float even[STRETCH_SIZE];
        _Alignas(64) float odd[STRETCH_SIZE];
        for (size_t i = 0; i < size; i++) {
            if (i == inner_start)
                for (; i < inner_end; i++) {
                    even[i] = HIGH_GAIN * low[start + (ptrdiff_t)i];
                    odd[i] = LOW_GAIN * high[start + (ptrdiff_t)i];
                }
            if (i < size) {
                even[i] = HIGH_GAIN * low[mirrored(2 * (start + (ptrdiff_t)i), count) / 2];
                odd[i] = LOW_GAIN * high[mirrored(2 * (start + (ptrdiff_t)i) + 1, count) / 2];
            }
        }
        clear_padding(even, odd, size);
        for (int step = 2; step >= 0; step -= 2) {
            lift(even + 1, odd, -LIFTS[step + 1], size);
            lift(odd, even, -LIFTS[step], size);
        }
        for (size_t i = first; i < MIN(end, count / 2); i++) {
            signal[2 * i] = even[REACH + i - first];
            signal[2 * i + 1] = odd[REACH + i - first];
        }
        if (2 * end > count)
            signal[count - 1] = even[REACH + end - 1 - first];
        end = first;
    }
}

const vector_kernels VECTOR_TABLE = {
    dot,          add_scaled, scale,      add_ramped,     round_sum, subtract, squared_sum,
    add_filtered, correlate,  log_energy, clipped_energy, split,     merge,
};
