// The variable projection functional (Eq. 5) of any function system, and its Jacobian.
#ifndef ECGZ_VARPRO_PROJECTION_H
#define ECGZ_VARPRO_PROJECTION_H

#include "varpro/model.h"

// For one thread at a time.
typedef struct projector projector;

// Borrows the model. NULL if memory runs out.
projector *projector_new(arena *owner, const separable_model *model);

// Whether a callback has returned false. None is called afterwards.
bool projector_cancelled(const projector *self);

// The norm of the weighted residual; INFINITY where the system is not finite.
double project(projector *self, size_t architecture, const double *parameters);

// `project`, with the Jacobian of Golub and Pereyra (1973).
least_squares projector_problem(projector *self);

// After a projection of finite norm, and only once: writes its coefficients of least norm and the
// fit at each sample, and returns the rank.
size_t projection_conclude(projector *self, double *coefficients, double *fitted);

#endif
