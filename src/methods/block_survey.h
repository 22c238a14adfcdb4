// The encoder's first look at one signal of a block: its gaps, its range and its budget.
#ifndef ECGZ_METHODS_BLOCK_SURVEY_H
#define ECGZ_METHODS_BLOCK_SURVEY_H

#include "methods/block_plan.h"

typedef struct {
    const int32_t *bridged; // The samples, with a straight line across each gap.
    error_budget budget;
} signal_survey;

// Also starts the signal's plan, and fills the request's tally but for the error. What it
// allocates goes in `memory`.
ecgz_status survey_signal(const block_layout *layout, const block_request *request, size_t signal,
                          arena *memory, signal_plan *plan, signal_survey *survey,
                          ecgz_error *error);

#endif
