// A rate of learning that is high at first and then settles.
#ifndef ECGZ_METHODS_PREDICTIVE_LEARNING_H
#define ECGZ_METHODS_PREDICTIVE_LEARNING_H

#include <stddef.h>

typedef struct {
    float settled;
    float haste; // Samples.
    float delay; // Likewise.
} learning;

static inline float rate_at(learning schedule, size_t samples_seen)
{
    return schedule.settled + schedule.haste / ((float)samples_seen + schedule.delay);
}

#endif
