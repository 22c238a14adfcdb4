// Decides whether a block is cut into parts that are coded side by side, and shares out the
// budgets.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_SHARING_H
#define ECGZ_METHODS_CODEBOOK_FIT_SHARING_H

#include "base/arena.h"
#include "methods/method.h"

// Returns the number of parts. If that is more than 1, `*budgets` has those of each part's tracks
// in turn. `memory` owns them, and says if it ran out.
size_t share_budgets(const encode_job *job, error_budget **budgets, arena *memory);

#endif
