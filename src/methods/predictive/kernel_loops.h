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
#define SCALE_FREEDOM 8.0F     // Of the t distribution whose scale is learned.
#define USUAL_STRIDE 0.3F
#define OUTLIER_SHARE 0.1F // Of a sample's own squared miss in its variance.
#define ROUNDING_VARIANCE 0.05F
#define DRIFT_LEAK 0.95F
#define BUSY_RATIO 8.0F
#define QUIET_RATIO 1.5F

static const float NOISE_THRESHOLDS[NOISE_LEVELS - 1] = {1.15F, 1.8F, 4};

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
    pack products[LANE_PACKS];
    for (int k = 0; k < LANE_PACKS; k++)
        products[k] = PACK_AT(a + k * PACK) * PACK_AT(b + k * PACK);
    return lanes_total(products);
}

static inline void prepare_run(const sample_model *model, run *r)
{
    for (int k = 0; k < RUN; k += PACK) {
        pack hum = {0};
        for (const oscillator *tone = model->hum; tone < model->hum + model->tone_count; tone++)
            hum += tone->real * PACK_AT(tone->cosines + k) -
                   tone->imaginary * PACK_AT(tone->sines + k);
        PACK_AT(r->hum + k) = SETTLE(hum);
        pack scale = (pack){0} + LEAST_SCALE;
        for (int cue = 0; cue < OUTER_CUES; cue++)
            scale +=
                model->scale.outer_weights[cue] * PACK_AT(model->outer_cues[cue] + r->start + k);
        PACK_AT(r->outer_scales + k) = scale;
    }
}

// A quiet baseline, muscle noise and a QRS complex each want their own filter.
static inline regression *choose_bank(sample_model *model, float scale, float motion)
{
    int index = motion > BUSY_RATIO * model->scale.means[QUAD - 1] ? model->busy_offset : 0;
    for (int i = 0; i < NOISE_LEVELS - 1; i++)
        index += scale > NOISE_THRESHOLDS[i] * model->scale.usual;
    return &model->banks[index];
}

static inline float predict(const sample_model *model, const float *weights, int n, quad recent,
                            float *row)
{
    quad sum = {0};
    for (int i = model->settings.inputs / QUAD - 1; i > 0; i--) {
        quad inputs = QUAD_AT(model->inputs[i].start + n * model->inputs[i].step);
        QUAD_AT(row + i * QUAD) = inputs;
        sum += QUAD_AT(weights + i * QUAD) * inputs;
    }
    QUAD_AT(row) = recent;
    return quad_total(sum + QUAD_AT(weights) * recent);
}

static inline __attribute__((always_inline)) void code_run(sample_model *model, range_coder *coder,
                                                           bool shaped, int32_t *cells, run *r)
{
    float per_unit = 1 / model->cell_width;
    quad recent = model->recent;
    quad means = model->scale.means;
    expectation expected = {.last = model->last_cell, .held = model->held};
    for (int i = 0, n = r->start; i < r->count; i++, n++) {
        quad sizes = quad_abs(recent);
        float scale =
            quad_total(model->scale.mean_weights * means + model->scale.recent_weights * sizes) +
            r->outer_scales[i];
        scale = MIN(scale, LARGEST_SCALE);
        regression *bank = choose_bank(model, scale, model->motion[n] + (sizes[0] + sizes[1]));
        float guess = predict(model, bank->weights, n, recent, r->inputs[i]) + r->hum[i];
        guess = fabsf(guess) < FURTHEST_RISE ? guess : 0;
        r->scales[i] = scale;
        r->means[i] = means;
        r->banks[i] = bank;
        means += model->scale.mean_rates * ((sizes[2] + LEAST_MISS) - means);

        expected.rise = guess * per_unit;
        expected.scale = scale * per_unit;
        int64_t steps = code_rise(&model->distribution, coder, shaped, &expected,
                                  coder->decoding ? 0 : cells[n] - expected.last);
        expected.last = (int32_t)(uint32_t)(expected.last + steps);
        expected.held = steps == 0;
        if (coder->decoding)
            cells[n] = (int32_t)expected.last;

        float whole_rise = (float)steps * model->cell_width;
        float miss = whole_rise - guess;
        float rise = whole_rise - r->hum[i];
        float departure = rise - series_start(&model->shape)[n];
        series_start(&model->rises)[n] = rise;
        series_start(&model->departures)[n] = departure;
        series_start(&model->misses)[n] = miss;
        recent = (quad){rise, recent[0], miss, DRIFT_LEAK * recent[3] + departure};
    }
    model->recent = SETTLE(recent);
    model->scale.means = means;
    model->last_cell = expected.last;
    model->held = expected.held;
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

    float gradients[LANES] = {0};
    quad by_mean = {0};
    quad by_recent = {0};
    for (int i = 0; i < r->count; i++) {
        by_mean += slopes[i] * r->means[i];
        by_recent += slopes[i] * quad_abs(QUAD_AT(r->inputs[i]));
    }
    for (int k = 0; k < QUAD; k++) {
        s->mean_weights[k] = climb(s->mean_weights[k], by_mean[k], s->rate);
        s->recent_weights[k] = climb(s->recent_weights[k], by_recent[k], s->rate);
    }
    for (int cue = 0; cue < OUTER_CUES; cue++)
        gradients[cue] = run_total(slopes, model->outer_cues[cue] + r->start);
    for (int cue = 0; cue < OUTER_CUES; cue++)
        s->outer_weights[cue] = climb(s->outer_weights[cue], gradients[cue], s->rate);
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
        for (int k = 0; k < model->settings.inputs; k += PACK)
            PACK_AT(row + k) = PACK_AT(r->inputs[i] + k) * r->trusts[i];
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
        if (model->distribution.shaped)
            code_run(model, coder, true, cells, &r);
        else
            code_run(model, coder, false, cells, &r);
        learn_scale(model, &r);
        if (model->tone_count > 0)
            learn_hum(model, &r);
        teach_banks(model, &r);
    }
}
