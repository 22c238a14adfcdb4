// The simplex method of Nelder and Mead (1965), as a rival for the swarm.
#ifndef ECGZ_REPRODUCE_SIMPLEX_H
#define ECGZ_REPRODUCE_SIMPLEX_H

#include <stddef.h>

enum {
    SIMPLEX_MAX_DIMENSION = 16
};

typedef struct {
    double (*cost)(void *context, const double *point);
    void *context;
    size_t dimension;
    const double *start;
    double edge; // Of the first simplex.
    size_t evaluations;
} simplex_search;

// Calls `cost` exactly `evaluations` times. The caller notes the best there.
void simplex_run(const simplex_search *search);

#endif
