#include "methods/codebook/plane/size_model.h"

#include <math.h>

enum {
    FIRST_PERIOD = 4,
    LONGEST_PERIOD = 256,
    LEAST_SHARES = 64, // Of any symbol; half go to each sign.
};

static const float PRIOR_COUNT = 48.0F;
static const float AGED_COUNT = 60.0F;
static const float MOST_COUNT = 3000.0F;

// Sets the edges from the counts, and scales those down to `most` in all if they are more.
static void settle(size_odds *self, float most)
{
    int32_t total = 0;
    for (int i = 0; i < SIZE_SYMBOLS; i++)
        total += self->counts[i];
    float shares = (SHARE_TOTAL - (SIZE_SYMBOLS + 1) * LEAST_SHARES) / (float)total;
    float kept = MIN(most * COUNT_ONE / (float)total, 1);
    int32_t widths[SIZE_SYMBOLS];
    for (int i = 0; i < SIZE_SYMBOLS; i++) {
        widths[i] = (int32_t)((float)self->counts[i] * shares) + LEAST_SHARES;
        self->counts[i] = (int32_t)((float)self->counts[i] * kept);
    }
    for (int i = 0; i < SIZE_SYMBOLS; i++)
        self->edges[i + 1] = self->edges[i] + (uint32_t)widths[i];
    self->wait = self->period;
}

void size_odds_update(size_odds *self)
{
    self->period = MIN(self->period + self->period / 2, LONGEST_PERIOD);
    settle(self, MOST_COUNT);
}

// A size n stands for the magnitude 2n, or 2n - 1 if the trellis is odd.
static void start_odds(size_odds *self, float mean, bool odd, bool can_be_zero)
{
    float ratio = mean / (1 + sqrtf(1 + mean * mean));
    float count = 2 * PRIOR_COUNT * COUNT_ONE * (odd ? ratio : ratio * ratio);
    self->counts[0] = can_be_zero ? (int32_t)(PRIOR_COUNT * COUNT_ONE) : 0;
    for (int i = 1; i < SIZE_SYMBOLS; i++) {
        self->counts[i] = (int32_t)count;
        count *= MAX(ratio * ratio, 0.05F);
    }
    self->period = FIRST_PERIOD;
    settle(self, PRIOR_COUNT);
}

void size_model_init(size_model *self)
{
    for (uint32_t expected = LEAST_EXPECTED; expected < FIRST_DROPPING; expected++)
        self->scales[expected] = (uint8_t)scale_of(expected);
    for (int odd = 0; odd < 2; odd++) {
        for (int scale = 0; scale < SIZE_SCALES; scale++) {
            float mean = (float)((9 + 2 * (scale % 4)) << scale / 4) / (2 * EXPECTED_ONE);
            start_odds(&self->odds[scale][odd], mean, odd, true);
        }
        start_odds(&self->odds[SCALE_NOT_ZERO][odd], 0.5F, odd, false);
    }
}

void size_model_age(size_model *self)
{
    for (int scale = 0; scale <= SIZE_SCALES; scale++)
        for (int odd = 0; odd < 2; odd++) {
            self->odds[scale][odd].period = 4 * FIRST_PERIOD;
            settle(&self->odds[scale][odd], AGED_COUNT);
        }
}
