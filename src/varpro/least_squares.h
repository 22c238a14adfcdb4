// What refinement needs of a problem: the norm of a residual vector, and its linear model.
#ifndef ECGZ_VARPRO_LEAST_SQUARES_H
#define ECGZ_VARPRO_LEAST_SQUARES_H

#include "varpro/linear.h"

typedef struct {
    // INFINITY where the parameters are not allowed.
    double (*norm)(void *context, size_t architecture, const double *parameters);
    // At the parameters of the last norm, which was finite: writes the residual, and its derivative
    // by each parameter as a column of `jacobian`. False if there is none.
    bool (*linearize)(void *context, double *residual, matrix jacobian);
    void *context;
    size_t rows;  // The length of the residual.
    double reach; // On the disc, the largest radius to step to.
} least_squares;

#endif
