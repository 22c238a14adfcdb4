// Minimizes the generalized variable projection functional (Eq. 10): a swarm proposes parameters
// for each architecture, and the best proposals are refined.
#ifndef ECGZ_VARPRO_MINIMIZE_H
#define ECGZ_VARPRO_MINIMIZE_H

#include "base/error.h"
#include "varpro/projection.h"

typedef struct {
    size_t architecture;
    double *parameters;
    double cost; // INFINITY if no parameters were found where the system is finite.
    bool converged;
    uint64_t evaluations;
} minimum;

// The options are valid for the model, with `search` and `simd` settled. `owner` owns the
// parameters. Fails only for want of memory; the caller asks `projections` about cancelling.
ecgz_status minimize(arena *owner, const separable_model *model, projector *projections,
                     const ecgz_fit_options *options, minimum *best, ecgz_error *error);

#endif
