// Fits one lead, part by part, each to what the parts before it leave.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_LEAD_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_LEAD_FIT_H

#include "methods/codebook/fit/lead_fitter.h"
#include "methods/codebook/model/group.h"

typedef struct {
    const survey *source;
    group *whole;
    size_t index; // The leads before it are complete.
    const lead_context *context;
} lead_task;

// False if the budget cannot be met, or memory runs out. Adds to `*saving` about the bits that the
// means save.
bool fit_lead(const workshop *shop, const lead_room *room, const lead_task *task, float *saving);

#endif
