// A separable least-squares problem: a function system, the samples to fit and the penalties.
#ifndef ECGZ_VARPRO_MODEL_H
#define ECGZ_VARPRO_MODEL_H

#include <ecgz/fit.h>

#include "varpro/least_squares.h"
#include "varpro/swarm.h"

typedef struct {
    ecgz_domain domain;
    // In a box, `lower` and `upper` are never NULL.
    const ecgz_architecture *architectures;
    size_t architecture_count;
    ecgz_basis_function *basis;
    ecgz_derivative_function *derivative; // May be NULL.
    // May be NULL. Sets each cost to the residual's norm without weights, roughly but quickly.
    void (*estimate)(void *context, swarm_trial *trials, size_t count);
    void *context;
    const least_squares *sketch; // May be NULL. On the disc, a quick stand-in without weights.

    const double *samples;
    const double *weights; // May be NULL.
    size_t sample_count;
    const double *penalties; // Lambda of Eq. 10, for each architecture.
} separable_model;

// The most of any architecture.
typedef struct {
    size_t parameters;
    size_t functions;
} model_extent;

static inline model_extent extent_of(const separable_model *model)
{
    model_extent most = {0, 0};
    for (size_t d = 0; d < model->architecture_count; d++) {
        if (model->architectures[d].parameter_count > most.parameters)
            most.parameters = model->architectures[d].parameter_count;
        if (model->architectures[d].function_count > most.functions)
            most.functions = model->architectures[d].function_count;
    }
    return most;
}

#endif
