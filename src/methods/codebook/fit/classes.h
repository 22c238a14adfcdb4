// Sorts beats into classes, adding a class only while it saves more than it costs.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_CLASSES_H
#define ECGZ_METHODS_CODEBOOK_FIT_CLASSES_H

#include "methods/codebook/fit/matching.h"

enum {
    NO_CLASS = MAX_CLASSES // For a beat that is better left to the residual.
};

typedef struct {
    uint8_t *classes; // For each beat.
    match *matches;   // Each beat's, with its class.
    int class_count;  // Some may have no members.
    size_t members[MAX_CLASSES + 1];
    float *patterns; // For each class.
} class_sorting;

// `memory` owns the result, and says if it ran out.
class_sorting sort_beats(const guide_leads *guides, const effort *pace, uint64_t seed,
                         arena *memory);

#endif
