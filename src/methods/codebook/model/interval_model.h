// Predicts the time from one beat to the next. Several experts each name a likely interval, and
// the odds are a mixture of heavy-tailed bells around them.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_INTERVAL_MODEL_H
#define ECGZ_METHODS_CODEBOOK_MODEL_INTERVAL_MODEL_H

#include "entropy/models.h"

typedef enum {
    EXPERT_SINUS, // Linear prediction from the regular intervals.
    EXPERT_PAIR,  // The usual interval between beats of these two classes.
    EXPERT_ECHO,  // The pause that makes up for an early beat, else the interval before the last.
    EXPERT_VAGUE, // Anything near the mean.
    EXPERT_COUNT,
} interval_expert;

enum {
    SINUS_ORDER = 10,
    INTERVAL_CONTEXTS = 6,
    PAIR_CLASSES = 8,
};

// How the experts have done in one context.
typedef struct {
    float credit[EXPERT_COUNT]; // A fading count of the intervals that each explained.
    float variance[EXPERT_COUNT];
    float seen[EXPERT_COUNT];
} expert_record;

// Recursive least squares.
typedef struct {
    double past[SINUS_ORDER]; // The latest first; an irregular one is replaced by its prediction.
    double weights[SINUS_ORDER];
    double doubt[SINUS_ORDER][SINUS_ORDER]; // The weights' covariance.
} sinus_predictor;

typedef struct {
    float mean;
    float last[2];
    int last_kind; // 0 for a regular interval, 1 for a short one, 2 for a long one.
    sinus_predictor sinus;
    float pairs[PAIR_CLASSES][PAIR_CLASSES]; // 0 until seen.
    expert_record records[INTERVAL_CONTEXTS];
    bit_model pause;
} interval_model;

void interval_model_init(interval_model *self, int32_t mean);

// Codes an interval of at least 1 between beats of classes[0] and classes[1].
int64_t code_interval(range_coder *coder, interval_model *self, const uint8_t classes[2],
                      int64_t interval);

#endif
