// From a caller's ecgz_system to a model, and what each built-in system supplies.
#ifndef ECGZ_FIT_SYSTEM_H
#define ECGZ_FIT_SYSTEM_H

#include "base/error.h"
#include "varpro/model.h"

enum {
    MAX_ORDER = 4096 // The most functions of a built-in system.
};

typedef struct {
    separable_model model;
    ecgz_architecture *architectures; // The model's, to be written.
    const char **orders;              // Of each architecture; "" in a custom system.
    const ecgz_fit_options *options;
    // The samples that the caller gave. A system may put conditions after them in the model.
    size_t given_count;

    // For a built-in system: the samples with a peak of 1, and 0 where they have no weight.
    const double *unit_samples;
    double peak;
    // These may be NULL. The first puts parameters in their usual form, which spans the same; the
    // second gives the place of each function in a larger family, as of the last basis filled.
    void (*tidy)(void *context, size_t architecture, double *parameters);
    const size_t *indices;
} fit_system;

// Checks `given`, and completes a system that has its samples, weights and options.
ecgz_status system_prepare(arena *owner, const ecgz_system *given, fit_system *system,
                           ecgz_error *error);

// These set the architectures and the callbacks. `orders` may be NULL.
typedef ecgz_status system_builder(arena *owner, const char *orders, fit_system *system,
                                   ecgz_error *error);
system_builder build_mt_system, build_bspline_system, build_hermite_system, build_wavelet_system;

// Makes `count` zeroed architectures, and room for their orders.
ecgz_status system_allocate(arena *owner, size_t count, fit_system *system, ecgz_error *error);

// Makes an architecture for each number of functions in a list such as "8;12;16".
ecgz_status system_read_orders(arena *owner, const char *orders, size_t fewest, fit_system *system,
                               ecgz_error *error);

// Gives every architecture the same parameters. It borrows the arrays.
void system_share_box(fit_system *system, size_t parameter_count, const double *lower,
                      const double *upper, const double *start);

#endif
