// A group is the tracks of a block that have one rate and length, and so can share beats.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_GROUP_H
#define ECGZ_METHODS_CODEBOOK_MODEL_GROUP_H

#include "methods/codebook/model/lead.h"

enum {
    MAX_REORDERED_LEADS = 16, // A larger group's leads stay in the order of their tracks.
};

typedef struct {
    frame shared;
    size_t lead_count;
    size_t *tracks; // Their indexes in the block, rising.
    lead *leads;    // In the order in which they are coded.
} group;

// Sorts the tracks that are not `predicted` into groups, in the order of their first tracks, and
// returns how many there are. `memory` owns them, and says if it ran out.
size_t make_groups(const track *tracks, const bool *predicted, size_t track_count, ecgz_simd simd,
                   arena *memory, group **groups);

void code_group(model_coder *coder, group *self);

#endif
