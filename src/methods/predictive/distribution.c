#include "methods/predictive/distribution.h"

#include "methods/predictive/learning.h"

enum {
    PERIOD = 2048,     // Samples over which the shaped form's saving is judged.
    FIRST_PERIODS = 2, // It needs these to learn.
    REST_PERIODS = 31,
};

static const learning PLACE_LEARNING = {0.001F, 40, 2000};
static const learning RISE_LEARNING = {0.001F, 150, 4000};
static const learning VALUE_LEARNING = {0.001F, 100, 2000};

// By thrift, in bits a sample.
static const double LEAST_SAVINGS[MOST_THRIFT] = {-64, 0.004, 0.02};

static double bell_at(int point)
{
    double distance = (point - CURVE_REACH + 0.5) / CURVE_STEPS;
    double bell = BELL_WIDTH / (BELL_WIDTH + distance * distance);
    double squared = bell * bell;
    double fourth = squared * squared;
    return fourth * fourth + TAIL_SHARE * squared;
}

void distribution_init(distribution *d, int thrift)
{
    d->thrift = thrift;
    double total = 0;
    for (int point = 0; point < 2 * CURVE_REACH; point++)
        total += bell_at(point);
    // Each candidate has one share of its own.
    double shares = (SHARE_TOTAL - 2 * CANDIDATES) / total;
    double sum = 0;
    int quantile = 0;
    for (int point = 0; point < 2 * CURVE_REACH; point++) {
        sum += bell_at(point);
        d->curve[point + 1] = (uint32_t)(sum * shares);
        while (quantile + 0.5 < sum / total * QUANTILES)
            d->quantiles[quantile++] = (float)(point - CURVE_REACH) / CURVE_STEPS;
    }
}

static void fill_with_ones(float *factors, size_t size)
{
    for (size_t i = 0; i < size / sizeof *factors; i++)
        factors[i] = 1;
}

void distribution_start_track(distribution *d, bool follower)
{
    if (follower) {
        fill_with_ones(d->factors.by_value[0], sizeof d->factors.by_value[0]);
    } else {
        fill_with_ones((float *)&d->factors, sizeof d->factors);
        d->practice = 0;
    }
    d->value_practice = 0;
    d->shaped = d->thrift < MOST_THRIFT;
    d->rest = 0;
}

static void judge_period(distribution *d, size_t period)
{
    if (d->rest > 0)
        d->rest--;
    else if (period >= FIRST_PERIODS &&
             (double)d->saving < LEAST_SAVINGS[d->thrift] * PERIOD * 0x1p23)
        d->rest = REST_PERIODS;
    d->shaped = d->rest == 0;
    d->saving = 0;
}

void distribution_prepare(distribution *d, size_t position, int count)
{
    if (position % PERIOD == 0 && d->thrift < MOST_THRIFT)
        judge_period(d, position / PERIOD);
    if (!d->shaped)
        return;
    d->place_rate = rate_at(PLACE_LEARNING, d->practice);
    d->rise_rate = rate_at(RISE_LEARNING, d->practice);
    d->value_rate = rate_at(VALUE_LEARNING, d->value_practice);
    d->practice += (size_t)count;
    d->value_practice += (size_t)count;
}
