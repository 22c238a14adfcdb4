// The error reached: each measure in the signal where it is worst.
#ifndef ECGZ_CONTAINER_REACHED_H
#define ECGZ_CONTAINER_REACHED_H

#include <ecgz/codec.h>

#include "methods/tally.h"

// Start from {0}.
typedef struct {
    double prdn, prd;
    double rms_steps, max_steps;
    double rms_volts, max_volts;
    bool beyond_volts; // A signal that is not in volts has an error.
} worst_errors;

// `tally` is of the whole signal.
void worst_errors_add(worst_errors *worst, const ecgz_signal *signal, const sample_tally *tally);

ecgz_quality worst_errors_quality(const worst_errors *worst);

#endif
