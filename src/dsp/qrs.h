// Finding heartbeats: a QRS detector after Pan and Tompkins (1985).
#ifndef ECGZ_DSP_QRS_H
#define ECGZ_DSP_QRS_H

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

// A beat is taken to begin this long before its QRS complex (the paper's section VI-A).
#define BEAT_LEAD_IN_SECONDS (130.0 / 360)

typedef struct {
    int32_t *positions; // The sample at the centre of each complex, rising.
    size_t count;
} qrs_list;

// Finds the QRS complexes among `count` samples (fewer than 2^31) taken at `rate` Hz, whatever
// their amplitude and polarity. It is made for 100 to 2000 Hz and works beyond; below 40 Hz it
// finds none. A signal that is no ECG gives its steepest events. `memory` owns the positions.
// Fails only for want of memory.
ecgz_status qrs_detect(const int32_t *samples, size_t count, double rate, arena *memory,
                       qrs_list *beats, ecgz_error *error);

#endif
