// The loop that predicts, codes and learns each sample, and the state that it works on. It is
// compiled once for each instruction set, and all give the same bits. forecast.c feeds it.
#ifndef ECGZ_METHODS_PREDICTIVE_KERNELS_H
#define ECGZ_METHODS_PREDICTIVE_KERNELS_H

#include <ecgz/options.h>

#include "methods/predictive/distribution.h"
#include "methods/predictive/hum.h"
#include "methods/predictive/regression.h"

enum {
    STRETCH = 256,     // The most samples in one call.
    RUN = TILE,        // Samples coded between lessons.
    LOOK_BACK = 48,    // Values kept before a stretch,
    LOOK_AHEAD = TILE, // and room after it.
    NOISE_LEVELS = 4,
    BANK_COUNT = 2 * NOISE_LEVELS,
};

// A value for each sample of a stretch and for those around it.
typedef struct {
    float values[LOOK_BACK + STRETCH + LOOK_AHEAD];
} series;

static inline float *series_start(series *s)
{
    return s->values + LOOK_BACK;
}

// Makes sample `count` the first.
static inline void series_advance(series *s, int count)
{
    memmove(s->values, s->values + count, LOOK_BACK * sizeof(float));
}

// The cues to the size of a miss that are known before a stretch begins.
enum {
    CUE_FLOOR,
    CUE_SLOW_MEAN,
    CUE_SPREAD,
    CUE_SHAPE,
    CUE_SHAPE_BEND,
    CUE_REFERENCE_MISS,
    CUE_REFERENCE_MISSES,
    OUTER_CUES,
};

// Where each kind of cue has its weights.
enum {
    MEAN_WEIGHTS = 0,
    RECENT_WEIGHTS = QUAD, // For the sizes of sample_model.recent.
    OUTER_WEIGHTS = 2 * QUAD,
    SCALE_WEIGHTS = 4 * QUAD, // The last is spare.
};

// Expects the size of the next miss, as a weighted sum of cues.
typedef struct {
    quad means; // Of the misses' sizes, from fast to slow.
    quad mean_rates;
    float weights[SCALE_WEIGHTS];
    float inner; // What the means and the recent sizes added to the last scale.
    float rate;  // Of the weights' learning.
    float usual; // Follows the median of the scale.
    float usual_rate;
} scale_model;

// A tone of fixed frequency, whose amplitude and phase follow the signal.
typedef struct {
    float cosines[RUN + 1]; // Of the turn in 0, 1, 2, ... samples.
    float sines[RUN + 1];
    float real, imaginary;
    float gain;
} oscillator;

// Four inputs of the regression: for sample n, those from start[n * step] on.
typedef struct {
    const float *start;
    ptrdiff_t step;
} input_quad;

// There is one for a whole block, so its fields are grouped by who fills them.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding)
typedef struct {
    // Filled before each stretch.
    _Alignas(64) float outer_cues[OUTER_CUES][STRETCH + LOOK_AHEAD];
    float motion[STRETCH]; // How steep the beat model expects the signal to be.
    series shape;          // The rise that it expects.

    // Filled by the kernel. A cell is `cell_width` of their units.
    series rises;      // Less the hum.
    series departures; // Rises less the shape.
    series misses;     // Rises less the prediction.
    quad recent;       // The last two rises, the last miss, and a leaky sum of the departures.
    quad fit_sums;     // Leaky sums of products of the shape, its bend and the departures.
    quad fit;          // The inputs that follow from them.
    int64_t last_cell;
    bool held;

    input_quad inputs[MAX_INPUTS / QUAD]; // The first is not used: `recent` is that quad.
    float cell_width;
    regression_settings settings;
    int busy_offset; // Of the banks for steep stretches, if they have their own.
    int thinning;    // One sample in this many teaches the regression.
    int untaught;    // Samples to pass over before the next does.
    int tone_count;
    bool fits_beats; // `fit` is among the inputs.

    scale_model scale;
    oscillator hum[MAX_TONES];
    distribution distribution;
    regression banks[BANK_COUNT];
} sample_model;

// Codes `count` cells, at most STRETCH, in either direction.
typedef void stretch_kernel(sample_model *model, range_coder *coder, int32_t *cells, int count);

stretch_kernel code_stretch_portable, code_stretch_avx2, code_stretch_avx512;

// `simd` is one that the CPU has.
stretch_kernel *stretch_kernel_for(ecgz_simd simd);

#endif
