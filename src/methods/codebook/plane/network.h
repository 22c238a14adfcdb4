// The small neural network that gives the odds of a value's size from its surroundings.
//
// It has one hidden layer. Each unit adds up a weight for every condition that holds and a weight
// times every feature, and is cut off at 0. An output is a weighted sum of the units.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_NETWORK_H
#define ECGZ_METHODS_CODEBOOK_PLANE_NETWORK_H

#include <stdbool.h>
#include <stdint.h>

#include "base/numbers.h"
#include "dsp/rough.h"

typedef enum {
    PLANE_RESIDUAL,
    PLANE_SHAPES,
    PLANE_WEIGHTS,
    PLANE_TONE,
    PLANE_RATIONAL,
    PLANE_KIND_COUNT,
} plane_kind;

// All but the first are logarithms of magnitudes. They are added in this order, so those that
// wait for the last value come last.
enum {
    FEATURE_PENDING, // In a group that must hold a value and has none yet: 4 / the places left.
    FEATURE_PARENT,  // The nearest value in the band above.
    FEATURE_UNCLE,   // The next nearest.
    FEATURE_PARENTS,
    FEATURE_PARENT_LEVEL,
    FEATURE_GRANDPARENTS,
    FEATURE_SIBLINGS, // The same place in a related plane.
    FEATURE_SIBLING_LEVEL,
    FEATURE_PROFILE, // The mean at this place in earlier beats.
    FEATURE_ECHO,    // The same, over the last few.
    FEATURE_SECOND_LAST,
    FEATURE_RECENT, // Four running means, from the last value alone to the slowest.
    FEATURE_COUNT = FEATURE_RECENT + 4,
};

enum {
    OCTAVE_COUNT = 12,
    ZONE_COUNT = 16,   // Parts of a beat. Zone 0 is for planes that have no beats.
    OUTPUT_COUNT = 12, // For each parity of the trellis.
};

// A network's weights are rows, with a number for each hidden unit.
enum {
    ROW_FEATURE = 0,
    ROW_KIND = ROW_FEATURE + FEATURE_COUNT,
    ROW_OCTAVE = ROW_KIND + PLANE_KIND_COUNT,
    ROW_RANK = ROW_OCTAVE + OCTAVE_COUNT, // Band 0, band 1, or a later one.
    ROW_LAYOUT = ROW_RANK + 3,            // Plus 1 with a sibling, plus 2 with groups.
    ROW_ZONE = ROW_LAYOUT + 4,
    ROW_OUTPUT = ROW_ZONE + ZONE_COUNT,
    ROW_COUNT = ROW_OUTPUT + 2 * OUTPUT_COUNT,
    BAND_ROW_COUNT = 4, // Kind, octave, rank and layout hold for a whole band.
};

enum {
    NETWORK_WIDTH = 32, // Hidden units.
    WEIGHT_ONE = 2048,
};

// ROW_COUNT rows, then a bias for each output. Written by the trainer (train/).
extern const int16_t NETWORK_WEIGHTS[ROW_COUNT * NETWORK_WIDTH + 2 * OUTPUT_COUNT];

// Sizes fall in buckets: 0, 1, 2, 3, 4-5, 6-7, 8-11, 12-15 and so on.
static inline int bucket_bits(int bucket)
{
    return bucket < 4 ? 0 : bucket / 2 - 1;
}

static inline int32_t bucket_start(int bucket)
{
    return bucket < 4 ? bucket : (2 + bucket % 2) << bucket_bits(bucket);
}

// Output n gives the base-2 log odds that a size in bucket n or later is past bucket n. The last
// output serves the later buckets too, with odds that fall by this much.
static inline float odds_discount(int bucket)
{
    return 0.75F * (float)MAX(bucket - (OUTPUT_COUNT - 1), 0);
}

// Never so close to 0 or 1 that the range coder cannot take it.
static inline float chance_of(float log_odds)
{
    return 1 / (1 + rough_exp2(-CLAMP(log_odds, -15.0F, 15.0F)));
}

// One value as the network saw it, for training.
typedef struct {
    float features[FEATURE_COUNT];
    uint8_t rows[BAND_ROW_COUNT + 1]; // The band's, then the zone's.
    uint8_t odd;
    uint8_t bucket;
} network_example;

#endif
