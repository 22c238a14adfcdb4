#include "methods/codebook/fit/survey.h"

#include <math.h>
#include <stdlib.h>

#include "methods/codebook/fit/sketch.h"
#include "methods/codebook/fit/tones_fit.h"
#include "methods/codebook/model/lead.h"

enum {
    RANGE_SAMPLE = 2000,
    PEAK_WINDOWS = 15,
};

// Under tighter budgets than these, prediction gives smaller files.
static const float LEAST_MEAN_SQUARE = 0.25F;
static const float LEAST_LARGEST = 2.0F;
static const float FINEST_SHARE = 0x1p-16F;    // Of the swing, for the error.
static const double LOWEST_ROUGH_TONE_HZ = 40; // Lower lines may be harmonics of a steady heart.
static const float LEAST_ROUGH_TONE = 0.1F;    // Its mean square, over the water level.
// Peakiness is judged on windows that hold a beat, from slopes as short as those of a QRS complex.
static const double PEAK_WINDOW_SECONDS = 2;
static const double SLOPE_SECONDS = 0.012;

typedef struct {
    int32_t middle;
    double swing; // The farthest that a sample is from it.
} sample_range;

static sample_range range_of(const track *signal, size_t stride)
{
    int32_t least = signal->samples[0];
    int32_t most = least;
    for (size_t i = 0; i < signal->count; i += stride) {
        least = MIN(least, signal->samples[i]);
        most = MAX(most, signal->samples[i]);
    }
    int32_t middle = (int32_t)(((int64_t)least + most) / 2);
    return (sample_range){MAX(middle, -INT32_MAX), ((double)most - least) / 2 + 1};
}

bool suits_transform(const track *signal, const error_budget *budget)
{
    double mean_square = budget->squared_sum / (double)signal->count;
    if (signal->count < FEWEST_TRANSFORMED || mean_square < LEAST_MEAN_SQUARE ||
        budget->largest < LEAST_LARGEST)
        return false;
    double swing = (double)signal->high - signal->low;
    double allowed = MIN(sqrt(mean_square), budget->largest);
    if (swing * FINEST_SHARE > allowed || swing > MAX_SWING / 2.0)
        swing = range_of(signal, 1).swing;
    return swing * FINEST_SHARE <= allowed && swing <= MAX_SWING / 2.0;
}

void load_signal(const survey *self, float *signal)
{
    const int32_t *samples = self->signal->samples;
    int32_t offset = self->offset;
    for (size_t i = 0, count = self->signal->count; i < count; i++)
        signal[i] = (float)(samples[i] - offset);
}

void load_without_tones(const frame *shared, const survey *self, float *signal)
{
    load_signal(self, signal);
    add_tones(shared, &self->rough_tones, -1, (stretch){signal, 0, shared->count});
}

float step_within(const workshop *shop, const survey *self, const float_span *parts,
                  size_t part_count)
{
    // Rounding to whole samples adds a twelfth of a squared step to each.
    double mean_square = self->budget->squared_sum / (double)self->signal->count - 1.0 / 12;
    float step =
        likely_step(shop->shared->kernels, parts, part_count, mean_square * (double)parts[0].count);
    return (float)MIN(step, (self->budget->largest + 0.5));
}

static float peakiness_of(const int32_t *signal, size_t count, double rate)
{
    size_t lag = (size_t)MIN(SLOPE_SECONDS * rate + 1, (double)count / 2);
    size_t length = (size_t)MIN(PEAK_WINDOW_SECONDS * rate + 1, (double)(count - lag));
    float ratios[PEAK_WINDOWS];
    size_t windows = MIN(count / length, PEAK_WINDOWS);
    for (size_t w = 0; w < windows; w++) {
        const int32_t *window = signal + (count - lag - length) / MAX(windows - 1, 1) * w;
        int32_t most = 0;
        int64_t sum = 0;
        for (size_t i = 0; i < length; i++) {
            int32_t slope = abs(window[i + lag] - window[i]);
            most = MAX(most, slope);
            sum += slope;
        }
        ratios[w] = (float)most / ((float)sum / (float)length + 0.5F);
    }
    return typical_of(ratios, windows);
}

static void estimate_plain(const workshop *shop, survey *self, float_span sketch)
{
    size_t count = self->signal->count;
    self->step = step_within(shop, self, &sketch, 1);
    // A sketch may miss all that there is to code.
    if (isinf(self->step))
        self->step = 8 * (float)sqrt(self->budget->squared_sum / (double)count);
    self->step = MIN(self->step, step_of(MAX_STEP_CODE));
    self->plain_cost = sketch_expansion(count) *
                       likely_cost(shop->shared->kernels, sketch.values, sketch.count, self->step);
}

void survey_track(const workshop *shop, survey *self)
{
    const vector_kernels *kernels = shop->shared->kernels;
    const track *whole = self->signal;
    sample_range range = range_of(whole, whole->count / RANGE_SAMPLE + 1);
    bool far_off = fabs((double)range.middle) > range.swing;
    self->offset = CLAMP(far_off ? range.middle : 0, whole->low, whole->high);
    self->peakiness = peakiness_of(whole->samples, whole->count, whole->rate);
    estimate_plain(shop, self,
                   sketch_samples(kernels, whole->samples, whole->count, shop->sketch_room));
}

void survey_tones(const workshop *shop, survey *self, float *signal)
{
    if (shop->pace->tone_count < 2)
        return;
    load_signal(self, signal);
    float least = LEAST_ROUGH_TONE * WATER_LEVEL * self->step * self->step;
    self->rough_tones = fit_tones(shop, signal, self->step, LOWEST_ROUGH_TONE_HZ, least);
    if (self->rough_tones.count > 0)
        estimate_plain(
            shop, self,
            sketch_signal(shop->shared->kernels, signal, self->signal->count, shop->sketch_room));
}
