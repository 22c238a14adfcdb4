// The variable projection functional (Eq. 5) of any function system, and its Jacobian.
#ifndef ECGZ_VARPRO_PROJECTION_H
#define ECGZ_VARPRO_PROJECTION_H

#include "varpro/linear.h"
#include "varpro/model.h"

// For one thread at a time.
typedef struct projector projector;

// Borrows the model. NULL if memory runs out.
projector *projector_new(arena *owner, const separable_model *model);

// Whether a callback has returned false. None is called afterwards.
bool projector_cancelled(const projector *self);

// The norm of the weighted residual; INFINITY where the system is not finite.
double project(projector *self, size_t architecture, const double *parameters);

// The rest follow a projection of finite norm, and concern it.

// Writes the weighted residual, and its derivative by each parameter as a column of `jacobian`
// (Golub and Pereyra, 1973). Both are turned by the same rotation. False if they are not finite.
bool projection_linearize(projector *self, double *residual, matrix jacobian);

// Writes the coefficients of least norm and the fit at each sample, and returns the rank. It ends
// the use of that projection.
size_t projection_conclude(projector *self, double *coefficients, double *fitted);

#endif
