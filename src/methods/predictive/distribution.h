// Codes a whole number from its expected value and the expected size of the miss.
//
// The CANDIDATES numbers nearest to the expected one share out a heavy-tailed bell curve. In the
// plain form, that is all. In the shaped form each share is also multiplied by three learned
// factors, which pick up what a curve cannot: a converter's missing codes, held samples, noise of
// another kind. That takes twice the time, so it is kept on only while it pays.
#ifndef ECGZ_METHODS_PREDICTIVE_DISTRIBUTION_H
#define ECGZ_METHODS_PREDICTIVE_DISTRIBUTION_H

#include "entropy/models.h"
#include "entropy/shares.h"

#define BELL_WIDTH 16.0F  // Student's t with 15 degrees of freedom,
#define TAIL_SHARE 0.002F // and a little with 3.

enum {
    CANDIDATES = 32, // The outermost two stand for everything beyond them as well.
    SCALE_CLASSES = 8,
    RISE_REACH = 64,
    VALUE_PERIOD = 2048,
    CURVE_STEPS = 64,               // In one scale.
    CURVE_REACH = 24 * CURVE_STEPS, // To either side.
    QUANTILES = 2048,
    MOST_THRIFT = 3,
};

typedef struct {
    _Alignas(64) float by_place[SCALE_CLASSES][CANDIDATES];
    float by_rise[3][2 * RISE_REACH + CANDIDATES]; // After a change, after none, and when grouped.
    float by_value[2][VALUE_PERIOD + CANDIDATES];  // The second, for groups, never learns.
} distribution_factors;

typedef struct {
    distribution_factors factors;
    float place_rate, rise_rate, value_rate; // Of learning.
    number_model beyond;

    uint32_t curve[2 * CURVE_REACH + 1]; // The shares below each point.
    float quantiles[QUANTILES + 1];      // Its inverse, in scales: where a decoder starts to look.

    int thrift; // 0 to MOST_THRIFT: the shaped form is always on, ..., never on.
    bool shaped;
    int64_t saving;  // Of the shaped form in this period, in 2^-23 bits.
    int rest;        // Periods until it is tried again.
    size_t practice; // Samples that the factors have learned from,
    size_t value_practice;
} distribution;

// `d` is zeroed.
void distribution_init(distribution *d, int thrift);

// A follower keeps what was learned from the tracks before it, but for the values.
void distribution_start_track(distribution *d, bool follower);

// Call before coding `count` samples from `position` on, within one period.
void distribution_prepare(distribution *d, size_t position, int count);

#endif
