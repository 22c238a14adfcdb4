// Rate control: finds the coarsest residual that keeps a lead within its budget.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_LANDING_H
#define ECGZ_METHODS_CODEBOOK_FIT_LANDING_H

#include "methods/codebook/fit/attempt.h"

// Starts from `step`, which may be infinite, and leaves the best attempt as the last one made.
// False if no step meets the budget, or memory runs out.
bool land_on_budget(attempter *self, const lead_context *context, float step);

#endif
