// Local refinement of a system's parameters, by Gauss-Newton or Levenberg-Marquardt steps that
// keep to the domain.
#ifndef ECGZ_VARPRO_REFINE_H
#define ECGZ_VARPRO_REFINE_H

#include "varpro/projection.h"

// For one thread at a time.
typedef struct refiner refiner;

// Borrows all three. NULL if memory runs out.
refiner *refiner_new(arena *owner, const separable_model *model, projector *projections,
                     const ecgz_fit_options *options);

typedef struct {
    double norm; // Of the residual; INFINITY if the system is not finite at the start.
    bool converged;
    uint64_t evaluations;
} refinement;

// Moves `parameters` downhill. With ECGZ_REFINE_NONE it only measures them.
refinement refine(refiner *self, size_t architecture, double *parameters);

#endif
