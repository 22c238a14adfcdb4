// The body of the stretch kernel. Include it once, with CODE_STRETCH naming the function.
//
// Each sample waits for the one before, so the loop over samples does only what it must. All
// learning waits for the end of a run, where it takes RUN samples at a time.
#include "methods/predictive/kernels.h"

#include "methods/predictive/distribution_loops.h"
#include "methods/predictive/regression_loops.h"

#define FURTHEST_RISE 0x1p33F
#define LEAST_SCALE 0.05F
#define LARGEST_SCALE 0x1p32F
#define LEAST_MISS 0x1p-10F
#define LEAST_CUE_WEIGHT 1e-3F
#define CUE_WEIGHT_BOOST 0.01F // Lets a weight that has fallen low rise again.
#define SCALE_FREEDOM 15.0F    // Of the t distribution whose scale is learned.
#define USUAL_STRIDE 0.3F
#define OUTLIER_SHARE 0.1F // Of a sample's own squared miss in its variance.
#define ROUNDING_VARIANCE 0.05F
#define DRIFT_LEAK 0.95F
#define FIT_LEAK 0.85F
#define FIT_STIFFNESS 16.0F // In squares of the usual scale.
#define QUIET_RATIO 1.5F

// Times the usual scale: where each noise level ends, and last the motion that counts as busy.
static const quad BANK_LIMITS = {1.15F, 1.8F, 4, 8};

// What is noted of each sample of a run. Lanes past `count` hold any finite numbers.
typedef struct {
    _Alignas(64) float inputs[RUN][MAX_INPUTS];
    float hum[RUN];
    float outer_scales[RUN];
    float scales[RUN];
    float trusts[RUN]; // One over the miss that the sample could be expected to have.
    quad means[RUN];
    regression *banks[RUN];
    int start; // Within the stretch.
    int count;
} run;

static inline float run_total(const float *a, const float *b)
{
    floats products[TILE_VECTORS];
    for (int k = 0; k < TILE_VECTORS; k++)
        products[k] = floats_at(a + k * LANES) * floats_at(b + k * LANES);
    return sum_of_sixteen(products);
}

static inline void prepare_run(const sample_model *model, run *r)
{
    for (int k = 0; k < RUN; k += LANES) {
        floats hum = {0};
        for (const oscillator *tone = model->hum; tone < model->hum + model->tone_count; tone++)
            hum += tone->real * floats_at(tone->cosines + k) -
                   tone->imaginary * floats_at(tone->sines + k);
        floats_store(r->hum + k, SETTLE(hum));
        floats scale = (floats){0} + LEAST_SCALE;
        for (int cue = 0; cue < OUTER_CUES; cue++)
            scale += model->scale.weights[OUTER_WEIGHTS + cue] *
                     floats_at(model->outer_cues[cue] + r->start + k);
        floats_store(r->outer_scales + k, scale);
    }
}

// A quiet baseline, muscle noise and a QRS complex each want their own filter.
static inline regression *choose_bank(sample_model *model, quad limits, float scale, float motion)
{
    int level = (scale > limits[0]) + (scale > limits[1]) + (scale > limits[2]);
    return &model->banks[level + (motion > limits[3] ? model->busy_offset : 0)];
}

// A beat that has begun taller or earlier than its template is likely to go on so. Least squares
// over the last few samples tell by how much.
static inline void load_fit(sample_model *model, int n, float stiffness)
{
    const float *shape = series_start(&model->shape) + n;
    const float *misses = series_start(&model->misses) + n;
    quad sums = model->fit_sums;
    model->fit =
        (quad){shape[0] * (sums[0] / (sums[1] + stiffness)),
               (shape[1] - shape[-1]) * (sums[2] / (sums[3] + stiffness)), misses[-2], misses[-3]};
}

static inline void learn_fit(sample_model *model, int n, float departure)
{
    const float *shape = series_start(&model->shape) + n;
    float bend = shape[1] - shape[-1];
    model->fit_sums = FIT_LEAK * model->fit_sums + (quad){shape[0], shape[0], bend, bend} *
                                                       (quad){departure, shape[0], departure, bend};
}

static inline float predict(const sample_model *model, const float *weights, int n, quad recent,
                            float *row)
{
    quad sum = {0};
    for (int i = model->settings.inputs / QUAD - 1; i > 0; i--) {
        quad inputs = quad_at(model->inputs[i].start + n * model->inputs[i].step);
        quad_store(row + i * QUAD, inputs);
        sum += quad_at(weights + i * QUAD) * inputs;
    }
    quad_store(row, recent);
    return quad_sum(sum + quad_at(weights) * recent);
}

SPECIALIZED void code_run(sample_model *model, range_coder *coder, coding_mode mode, int32_t *cells,
                          run *r)
{
    float per_unit = 1 / model->cell_width;
    quad recent = model->recent;
    quad means = model->scale.means;
    const float *weights = model->scale.weights;
    quad limits = BANK_LIMITS * model->scale.usual;
    float stiffness = FIT_STIFFNESS * (model->scale.usual * model->scale.usual);
    float inner_scale = model->scale.inner;
    expectation expected = {.last = model->last_cell, .held = model->held};
    for (int i = 0, n = r->start; i < r->count; i++, n++) {
        quad sizes = quad_abs(recent);
        // The choice of a bank takes long, so it does not wait for the latest sample.
        regression *bank =
            choose_bank(model, limits, inner_scale + r->outer_scales[i], model->motion[n]);
        inner_scale = quad_sum(quad_at(weights + MEAN_WEIGHTS) * means +
                               quad_at(weights + RECENT_WEIGHTS) * sizes);
        float scale = MIN(inner_scale + r->outer_scales[i], LARGEST_SCALE);
        if (model->fits_beats)
            load_fit(model, n, stiffness);
        float guess = predict(model, bank->weights, n, recent, r->inputs[i]) + r->hum[i];
        guess = fabsf(guess) < FURTHEST_RISE ? guess : 0;
        r->scales[i] = scale;
        r->means[i] = means;
        r->banks[i] = bank;
        means += model->scale.mean_rates * ((sizes[2] + LEAST_MISS) - means);

        expected.rise = guess * per_unit;
        expected.scale = scale * per_unit;
        int64_t steps = code_rise(&model->distribution, coder, mode, &expected,
                                  mode.decoding ? 0 : cells[n] - expected.last);
        expected.last = (int32_t)(uint32_t)(expected.last + steps);
        expected.held = steps == 0;
        if (mode.decoding)
            cells[n] = (int32_t)expected.last;

        float whole_rise = (float)steps * model->cell_width;
        float miss = whole_rise - guess;
        float rise = whole_rise - r->hum[i];
        float departure = rise - series_start(&model->shape)[n];
        series_start(&model->rises)[n] = rise;
        series_start(&model->departures)[n] = departure;
        series_start(&model->misses)[n] = miss;
        if (model->fits_beats)
            learn_fit(model, n, departure);
        recent = (quad){rise, recent[0], miss, DRIFT_LEAK * recent[3] + departure};
    }
    model->recent = SETTLE(recent);
    model->fit_sums = SETTLE(model->fit_sums);
    model->scale.means = means;
    model->scale.inner = inner_scale;
    model->last_cell = expected.last;
    model->held = expected.held;
}

static inline void code_run_in_its_mode(sample_model *model, range_coder *coder, int32_t *cells,
                                        run *r)
{
    bool shaped = model->distribution.shaped;
    if (coder->decoding && shaped)
        code_run(model, coder, (coding_mode){.decoding = true, .shaped = true}, cells, r);
    else if (coder->decoding)
        code_run(model, coder, (coding_mode){.decoding = true}, cells, r);
    else if (shaped)
        code_run(model, coder, (coding_mode){.shaped = true}, cells, r);
    else
        code_run(model, coder, (coding_mode){0}, cells, r);
}

// Weights climb the likelihood by multiplication, which keeps them positive at any amplitude.
static inline float climb(float weight, float gradient, float rate)
{
    float step = rate * gradient * (weight + CUE_WEIGHT_BOOST);
    step = step > -0.5F ? step : -0.5F;
    step = step < 1 ? step : 1;
    float climbed = weight + weight * step;
    return climbed > LEAST_CUE_WEIGHT ? climbed : LEAST_CUE_WEIGHT;
}

static inline void learn_scale(sample_model *model, run *r)
{
    scale_model *s = &model->scale;
    const float *misses = series_start(&model->misses) + r->start;
    float stride = USUAL_STRIDE * s->usual;
    float slopes[RUN];
    float changes[RUN];
    float present[RUN];
#pragma GCC unroll 1
    for (int i = 0; i < RUN; i++) {
        float scale = r->scales[i];
        float squared = misses[i] * misses[i];
        float variance = scale * scale;
        present[i] = i < r->count ? 1 : 0;
        slopes[i] = present[i] * (SCALE_FREEDOM * (squared - variance) /
                                  (SCALE_FREEDOM * variance + squared) / scale);
        r->trusts[i] = 1 / sqrtf(variance + ROUNDING_VARIANCE + OUTLIER_SHARE * squared);
        float change = scale - s->usual;
        change = MAX(change, -stride);
        changes[i] = MIN(change, stride);
    }
    s->usual += s->usual_rate * run_total(changes, present);

    float gradients[SCALE_WEIGHTS] = {0};
    quad by_mean = {0};
    quad by_recent = {0};
    for (int i = 0; i < r->count; i++) {
        by_mean += slopes[i] * r->means[i];
        by_recent += slopes[i] * quad_abs(quad_at(r->inputs[i]));
    }
    quad_store(gradients + MEAN_WEIGHTS, by_mean);
    quad_store(gradients + RECENT_WEIGHTS, by_recent);
    for (int cue = 0; cue < OUTER_CUES; cue++)
        gradients[OUTER_WEIGHTS + cue] = run_total(slopes, model->outer_cues[cue] + r->start);
    float rate = s->rate;
#pragma GCC unroll 1
    for (int k = 0; k < SCALE_WEIGHTS; k++)
        s->weights[k] = climb(s->weights[k], gradients[k], rate);
}

// Pulls the tones towards what the beats leave, where the signal is quiet, and turns them.
static inline void learn_hum(sample_model *model, const run *r)
{
    const float *departures = series_start(&model->departures) + r->start;
    float usual_miss = model->scale.means[QUAD - 1];
    float pulls[RUN];
#pragma GCC unroll 1
    for (int i = 0; i < RUN; i++) {
        float quiet = QUIET_RATIO * (usual_miss * r->trusts[i]) * (usual_miss * r->trusts[i]);
        float pull = departures[i] * MIN(quiet, 1);
        pulls[i] = ((i < r->count) & (fabsf(pull) < FURTHEST_RISE)) ? pull : 0;
    }
    for (oscillator *tone = model->hum; tone < model->hum + model->tone_count; tone++) {
        float real = SETTLE(tone->real + tone->gain * run_total(pulls, tone->cosines));
        float imaginary = SETTLE(tone->imaginary - tone->gain * run_total(pulls, tone->sines));
        tone->real = real * tone->cosines[r->count] - imaginary * tone->sines[r->count];
        tone->imaginary = real * tone->sines[r->count] + imaginary * tone->cosines[r->count];
    }
}

// A regression's weights may have changed since it predicted the sample, so lessons wait for the
// run's end.
static inline void teach_banks(sample_model *model, const run *r)
{
    const float *misses = series_start(&model->misses) + r->start;
    unsigned due = 0;
    int i = model->untaught;
    for (; i < r->count; i += model->thinning) {
        regression *bank = r->banks[i];
        float *row = bank->batch + bank->rows * model->settings.stride;
        for (int k = 0; k < model->settings.inputs; k += LANES)
            floats_store(row + k, floats_at(r->inputs[i] + k) * r->trusts[i]);
        bank->misses[bank->rows++] = misses[i] * r->trusts[i];
        due |= bank->rows >= bank->due ? bank->flag : 0;
    }
    model->untaught = i - r->count;
    for (regression *bank = model->banks; due != 0; bank++, due >>= 1) {
        if (due & 1)
            regression_learn(bank, &model->settings);
    }
}

void CODE_STRETCH(sample_model *model, range_coder *coder, int32_t *cells, int count)
{
    run r = {0};
    for (int i = 0; i < RUN; i++)
        r.scales[i] = 1;
    for (; r.start < count; r.start += RUN) {
        r.count = MIN(count - r.start, RUN);
        prepare_run(model, &r);
        code_run_in_its_mode(model, coder, cells, &r);
        learn_scale(model, &r);
        if (model->tone_count > 0)
            learn_hum(model, &r);
        teach_banks(model, &r);
    }
}
