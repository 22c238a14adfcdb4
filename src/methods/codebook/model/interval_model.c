#include "methods/codebook/model/interval_model.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "entropy/shares.h"

enum {
    LONGEST_EXPECTED = 1 << 16, // In ticks.
    LEAST_SHARES = 2,           // Of any interval, whatever the rounding.
};

static const float FIRST_SPREADS[EXPERT_COUNT] = {0.035F, 0.06F, 0.05F, 0.2F}; // Of the mean.
static const float FIRST_CREDITS[EXPERT_COUNT] = {1.5F, 0.3F, 0.3F, 0.3F};
static const float CREDIT_MEMORY = 0.99F;
static const float CREDIT_FLOOR = 0.0005F;
static const float VARIANCE_MEMORY = 24.0F;
static const float LEAST_VARIANCE = 0.04F;
static const float MEAN_RATE = 0.06F;
static const float PAIR_RATE = 0.3F;
static const float REGULAR_SHARE = 0.12F;
static const float FIRST_DOUBT = 0.02F;
static const float DOUBT_GROWTH = 1e-5F;

void interval_model_init(interval_model *self, int32_t mean)
{
    memset(self, 0, sizeof *self);
    self->mean = self->last[0] = self->last[1] = (float)MIN(mean, LONGEST_EXPECTED);
    self->sinus.weights[0] = 0.7;
    for (int i = 0; i < SINUS_ORDER; i++) {
        self->sinus.past[i] = self->mean;
        self->sinus.doubt[i][i] = FIRST_DOUBT;
    }
    for (int context = 0; context < INTERVAL_CONTEXTS; context++)
        for (int i = 0; i < EXPERT_COUNT; i++) {
            float spread = FIRST_SPREADS[i] * self->mean;
            self->records[context].credit[i] = context == 0 ? FIRST_CREDITS[i] : 0.5F;
            self->records[context].variance[i] = spread * spread + LEAST_VARIANCE;
            self->records[context].seen[i] = 1;
        }
}

static float sinus_predict(const sinus_predictor *self, float mean)
{
    double sum = mean;
    for (int i = 0; i < SINUS_ORDER; i++)
        sum += self->weights[i] * (self->past[i] - mean);
    return (float)CLAMP(sum, 0.5 * mean, 2.0 * mean);
}

// One step of a Kalman filter whose state is the weights.
static void sinus_learn(sinus_predictor *self, float mean, double miss, double variance)
{
    double gains[SINUS_ORDER] = {0};
    double spread = 0;
    for (int j = 0; j < SINUS_ORDER; j++)
        for (int i = 0; i < SINUS_ORDER; i++)
            gains[i] += self->doubt[j][i] * (self->past[j] - mean);
    for (int i = 0; i < SINUS_ORDER; i++)
        spread += gains[i] * (self->past[i] - mean);
    double inverse = 1 / (variance + MAX(spread, 0));
    for (int j = 0; j < SINUS_ORDER; j++) {
        self->weights[j] += gains[j] * miss * inverse;
        for (int i = 0; i < SINUS_ORDER; i++)
            self->doubt[j][i] -= gains[j] * gains[i] * inverse;
        self->doubt[j][j] += DOUBT_GROWTH;
    }
}

// The experts' views of one interval.
typedef struct {
    expert_record *record;
    float *pair;
    float centres[EXPERT_COUNT];
    float sharpness[EXPERT_COUNT]; // 1 / the spread.
    float shares[EXPERT_COUNT];    // They add up to 1.
} forecast;

static forecast forecast_of(interval_model *self, const uint8_t classes[2])
{
    int context = (classes[1] > 0) + 2 * (classes[0] > 0);
    if (context == 0 && self->last_kind > 0)
        context = 3 + self->last_kind;
    forecast view = {
        .record = &self->records[context],
        .pair = &self->pairs[MIN(classes[0], PAIR_CLASSES - 1)][MIN(classes[1], PAIR_CLASSES - 1)],
    };
    float sinus = sinus_predict(&self->sinus, self->mean);
    view.centres[EXPERT_SINUS] = sinus;
    view.centres[EXPERT_PAIR] = *view.pair > 0 ? *view.pair : 0.7F * self->mean;
    view.centres[EXPERT_ECHO] = self->last_kind == 1 ? 2 * sinus - self->last[0] : self->last[1];
    view.centres[EXPERT_VAGUE] = self->mean;
    float total = 0;
    for (int i = 0; i < EXPERT_COUNT; i++)
        total += view.record->credit[i];
    for (int i = 0; i < EXPERT_COUNT; i++) {
        view.sharpness[i] = 1 / sqrtf(view.record->variance[i]);
        view.shares[i] = view.record->credit[i] / total;
    }
    return view;
}

// The shares of all intervals below `interval`, of those from 1 up to `end`. Each bell is Student's
// t with 4 degrees of freedom, whose integral needs only a square root.
static uint32_t shares_below(const forecast *view, int32_t end, int32_t interval)
{
    if (interval <= 1 || interval >= end)
        return interval <= 1 ? 0 : SHARE_TOTAL;
    double parts[EXPERT_COUNT];
    for (int i = 0; i < EXPERT_COUNT; i++) {
        double t = (interval - 0.5 - view->centres[i]) * view->sharpness[i];
        double u = t / sqrt(4 + t * t);
        parts[i] = view->shares[i] * (0.5 + u * (0.75 - 0.25 * u * u));
    }
    double chance = (parts[0] + parts[2]) + (parts[1] + parts[3]);
    return (uint32_t)((int32_t)(chance * (SHARE_TOTAL - LEAST_SHARES * (end + 2))) +
                      LEAST_SHARES * interval);
}

// Strides away from the likeliest interval until the coded one is passed, and then closes in.
static int32_t take_interval(range_coder *coder, const forecast *view, int32_t end)
{
    int best = 0;
    for (int i = 1; i < EXPERT_COUNT; i++)
        best = view->shares[i] > view->shares[best] ? i : best;
    int32_t bounds[2] = {1, end};
    uint32_t shares[2] = {0, SHARE_TOTAL};
    float guess = view->centres[best];
    float stride = 1 / view->sharpness[best] + 1;
    for (int turn = 0; bounds[1] - bounds[0] > 1; turn++) {
        int32_t probe = (int32_t)CLAMP(guess, (float)bounds[0] + 1, (float)bounds[1] - 1);
        uint32_t below = shares_below(view, end, probe);
        bool above = chosen_below(coder, below);
        bounds[above] = probe;
        shares[above] = below;
        float part = (chosen_fraction(coder) * SHARE_TOTAL - (float)shares[0]) /
                     (float)(shares[1] - shares[0]);
        if (bounds[0] == 1 || bounds[1] == end)
            guess = (float)probe + (above ? -stride : stride);
        else
            guess =
                (float)bounds[0] + 0.5F + (turn < 6 ? part : 0.5F) * (float)(bounds[1] - bounds[0]);
        stride = MIN(2 * stride, (float)end);
    }
    take_shares(coder, shares[0], shares[1]);
    return bounds[0];
}

// A step of expectation maximization. Writes how much of the interval each expert explains.
static void judge_experts(const forecast *view, float interval, float parts[EXPERT_COUNT])
{
    float tails[EXPERT_COUNT];
    float total = 0;
    for (int i = 0; i < EXPERT_COUNT; i++) {
        float t = (interval - view->centres[i]) * view->sharpness[i];
        tails[i] = 1 / (1 + 0.25F * MIN(t * t, 1e6F));
        parts[i] = view->shares[i] * view->sharpness[i] * tails[i] * tails[i] * sqrtf(tails[i]);
        total += parts[i];
    }
    expert_record *record = view->record;
    for (int i = 0; i < EXPERT_COUNT; i++) {
        parts[i] /= total;
        float miss = interval - view->centres[i];
        float variance = 1.25F * tails[i] * miss * miss + LEAST_VARIANCE;
        record->credit[i] = CREDIT_MEMORY * record->credit[i] + parts[i] + CREDIT_FLOOR;
        record->seen[i] = MIN(record->seen[i] + parts[i], VARIANCE_MEMORY);
        record->variance[i] += parts[i] * (variance - record->variance[i]) / record->seen[i];
    }
}

static void learn(interval_model *self, const forecast *view, float interval)
{
    float parts[EXPERT_COUNT];
    judge_experts(view, interval, parts);
    float sinus = view->centres[EXPERT_SINUS];
    float miss = interval - sinus;
    bool regular = fabsf(miss) < REGULAR_SHARE * self->mean ||
                   (view->record == self->records && parts[EXPERT_SINUS] > 0.7F);
    if (regular) {
        float variance = view->record->variance[EXPERT_SINUS] + 0.25F * miss * miss;
        sinus_learn(&self->sinus, self->mean, miss, variance);
    }
    memmove(self->sinus.past + 1, self->sinus.past, (SINUS_ORDER - 1) * sizeof(double));
    self->sinus.past[0] = regular ? interval : sinus;

    float pull = *view->pair > 0 ? PAIR_RATE * (1 - parts[EXPERT_SINUS]) : 1;
    *view->pair += pull * (interval - *view->pair);
    float reach = REGULAR_SHARE * self->mean;
    self->mean += MEAN_RATE * CLAMP(interval - self->mean, -reach, reach);
    self->mean = MIN(self->mean, (float)LONGEST_EXPECTED);
    self->last_kind = regular ? 0 : 1 + (miss > 0);
    self->last[1] = self->last[0];
    self->last[0] = interval;
}

int64_t code_interval(range_coder *coder, interval_model *self, const uint8_t classes[2],
                      int64_t interval)
{
    int32_t end = (int32_t)(4 * self->mean) + 4;
    if (code_flag(coder, &self->pause, interval >= end)) {
        uint64_t excess = code_golomb(coder, bit_length((uint64_t)end), (uint64_t)(interval - end));
        self->mean = MIN(self->mean * (1 + MEAN_RATE), (float)LONGEST_EXPECTED);
        return end + (int64_t)MIN(excess, INT32_MAX);
    }
    forecast view = forecast_of(self, classes);
    if (coder->decoding)
        interval = take_interval(coder, &view, end);
    else
        put_shares(coder, shares_below(&view, end, (int32_t)interval),
                   shares_below(&view, end, (int32_t)interval + 1));
    learn(self, &view, (float)interval);
    return interval;
}
