// Loops over floats, compiled once for each instruction set. Every version adds in the same
// order, so all give the same bits and decoders may use them.
#ifndef ECGZ_DSP_VECTOR_H
#define ECGZ_DSP_VECTOR_H

#include <stddef.h>
#include <stdint.h>

#include <ecgz/options.h>

enum {
    VECTOR_LANES = 16,
    FILTER_TAPS = 8,
};

// Samples are `offset` plus a number from `low` to `high`, both whole and within +-2^22.
typedef struct {
    int32_t offset;
    float low, high;
} sample_limits;

typedef struct {
    // `count` is a multiple of VECTOR_LANES.
    float (*dot)(const float *a, const float *b, size_t count);
    // sum += gain * values
    void (*add_scaled)(float *sum, const float *values, float gain, size_t count);
    // scaled = gain * values. They may be the same.
    void (*scale)(float *scaled, const float *values, float gain, size_t count);
    // sum[i] += (gain + i * slope) * values[i]
    void (*add_ramped)(float *sum, const float *values, float gain, float slope, size_t count);
    // The samples nearest to a + b. Ties go to the even number, and NaN to the lowest.
    void (*round_sum)(int32_t *samples, const float *a, const float *b, sample_limits limits,
                      size_t count);
    // Turns `restored` into original - restored, and returns all their magnitudes ORed together.
    int32_t (*subtract)(const int32_t *original, int32_t *restored, size_t count);
    // The sum of the squares of at most 2^14 values within +-2^24.
    int64_t (*squared_sum)(const int32_t *values, size_t count);
    // sum[i] += taps[0] * values[i] + ... + taps[7] * values[i + 7]
    void (*add_filtered)(float *sum, const float *values, const float taps[FILTER_TAPS],
                         size_t count);
    // sums[lag] += the dot product of `pattern` and `values` + lag, for VECTOR_LANES lags.
    void (*correlate)(float *sums, const float *values, const float *pattern, size_t count);
    // The sum of rough_log2(1 + gain * values[i]^2). `count` is a multiple of VECTOR_LANES.
    float (*log_energy)(const float *values, float gain, size_t count);
    // The sum of values[i]^2, or of `beyond` where that is `limit` or more. Likewise.
    float (*clipped_energy)(const float *values, float limit, float beyond, size_t count);
    // One level of the 9/7 wavelet on 2 or more samples; see wavelet.h. `low` may be `signal`.
    void (*split)(const float *signal, size_t count, float *low, float *high);
    // Its inverse. `signal` may be `low`.
    void (*merge)(const float *low, const float *high, size_t count, float *signal);
} vector_kernels;

// `simd` is one that the CPU has.
const vector_kernels *vector_kernels_for(ecgz_simd simd);

#endif
