// From the targets that a user sets to the error allowed in one signal of one block.
//
// Squared errors add over blocks, and a signal's spread is at least the sum of its blocks'. So
// targets that hold for each block hold for the whole signal.
#ifndef ECGZ_METHODS_BUDGET_H
#define ECGZ_METHODS_BUDGET_H

#include <ecgz/codec.h>

#include "methods/method.h"
#include "methods/tally.h"

// Whether an amount is set and can be turned into the signal's steps, and so bounds its error.
bool amount_applies(ecgz_amount amount, const ecgz_signal *signal);

// `options` are settled, and `tally` is of the block's valid samples.
error_budget budget_for(const ecgz_options *options, const ecgz_signal *signal,
                        const sample_tally *tally);

bool budget_is_met(const error_budget *budget, const sample_tally *tally);

#endif
