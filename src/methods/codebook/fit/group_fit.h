// Fits a whole group: its rhythm, the order of its leads, and each lead.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_GROUP_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_GROUP_FIT_H

#include "methods/codebook/model/group.h"

// `fresh` is a coder that has learned nothing. `memory` owns the model, and says if it ran out.
// False if so, or if a budget is too tight to be met.
bool fit_group(const encode_job *job, const model_coder *fresh, group *self, arena *memory);

#endif
