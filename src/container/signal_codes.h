// The code for a run's signals. Each is described by how it differs from the one before.
#ifndef ECGZ_CONTAINER_SIGNAL_CODES_H
#define ECGZ_CONTAINER_SIGNAL_CODES_H

#include <ecgz/codec.h>

#include "container/fields.h"

// Start from {0}.
typedef struct {
    bit_model next_label, listed_label;
    bit_model new_gain, new_baseline, new_kind;
    bit_model new_units, new_timing, new_range, exact;
    real_model gain, baseline, rate;
} signal_models;

// `before` is NULL for a run's first signal. An encoder only reads `*signal`; a decoder gets a
// valid one unless the coder is flawed.
void code_signal_description(field_coder *fields, signal_models *models, const ecgz_signal *before,
                             ecgz_signal *signal);

#endif
