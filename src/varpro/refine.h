// Local refinement of a system's parameters, by Gauss-Newton or Levenberg-Marquardt steps that
// keep to the domain.
#ifndef ECGZ_VARPRO_REFINE_H
#define ECGZ_VARPRO_REFINE_H

#include "varpro/model.h"

// For one thread at a time.
typedef struct refiner refiner;

// For problems of up to `rows` rows in the model's architectures. It borrows the model and the
// options. NULL if memory runs out.
refiner *refiner_new(arena *owner, const separable_model *model, const ecgz_fit_options *options,
                     size_t rows);

typedef struct {
    double norm; // Of the residual; INFINITY if the system is not finite at the start.
    bool converged;
    uint64_t evaluations;
} refinement;

// Moves `parameters` downhill until a step gains less than `tolerance` times the norm. With
// ECGZ_REFINE_NONE it only measures them.
refinement refine(refiner *self, const least_squares *problem, size_t architecture,
                  double *parameters, double tolerance);

#endif
