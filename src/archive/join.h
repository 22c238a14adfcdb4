// The segments of a recording as one stretch of time with one set of signals.
#ifndef ECGZ_ARCHIVE_JOIN_H
#define ECGZ_ARCHIVE_JOIN_H

#include "formats/format.h"

typedef struct {
    recording joined;
    uint64_t *starts; // The first frame of each part, and then the end.
    size_t **places;  // For each signal of each part, which of the joined ones it is.
} joining;

// Signals are matched by label, or by position if every segment has frames and as many signals.
// Each gets the finest gain that any segment gives it. A recording without segments stays as it is.
ecgz_status join_segments(const recording *whole, arena *memory, joining *result,
                          ecgz_error *error);

// What a sample's distance from the baseline is multiplied by, to go from one signal to the other.
double step_ratio(const ecgz_signal *from, const ecgz_signal *to);

// The valid sample of `to` that stands for the same physical value.
int32_t rescale(int32_t sample, const ecgz_signal *from, const ecgz_signal *to, double ratio);

#endif
