// What the latest tracks of one length leave behind, for the next to be predicted from.
#ifndef ECGZ_METHODS_PREDICTIVE_REFERENCES_H
#define ECGZ_METHODS_PREDICTIVE_REFERENCES_H

#include "base/arena.h"
#include "methods/predictive/kernels.h"

enum {
    NEIGHBOUR_INPUTS = 8,
    MAX_REFERENCES = NEIGHBOUR_INPUTS - 1,
};

// Start from {0}, with `depth` set.
typedef struct {
    int depth; // How many tracks to keep, up to MAX_REFERENCES.
    int count; // How many are kept.

    // For the current stretch.
    series departures;                           // Of the latest track.
    series misses;                               // Likewise.
    float neighbours[STRETCH][NEIGHBOUR_INPUTS]; // Its rise, then each track's miss, latest first.

    // Whole tracks. The current one writes over those that its follower will not need.
    float *kept_rises;
    float *kept_departures;
    float *kept_misses[MAX_REFERENCES];
    float *new_misses;
    size_t length;
    size_t capacity;
    bool keeping;
} references;

// Begins a track, which is kept if it has a follower of the same length. Otherwise the next starts
// with no references. Tracks come longest first. False if memory runs out.
bool references_begin(references *r, size_t length, bool has_follower, arena *memory);

// Before a stretch: loads the inputs, and the model's cues that come from references.
void references_load(references *r, sample_model *model, size_t position, int count);

// After it.
void references_store(references *r, sample_model *model, size_t position, int count);

void references_end(references *r);

#endif
