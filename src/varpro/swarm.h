// The one particle swarm: Algorithm 1 of the paper. With one architecture it is PSO on a box and
// HPSO on the disc; with several it is MDPSO and MDHPSO.
#ifndef ECGZ_VARPRO_SWARM_H
#define ECGZ_VARPRO_SWARM_H

#include <ecgz/fit.h>

#include "base/arena.h"

// Where the particles of one architecture may go.
typedef struct {
    size_t parameter_count;
    const double *lower; // Finite; only for a box.
    const double *upper;
} swarm_range;

typedef struct {
    ecgz_domain domain;
    // One for each architecture, borrowed for the life of the swarm. Between runs a range may
    // change, but never to more parameters than it had at first.
    const swarm_range *ranges;
    size_t architecture_count; // At least 1.
    size_t size;               // Particles; at least 1.
    size_t iterations;
    ecgz_simd simd; // From machine_detect.
} swarm_settings;

typedef struct {
    size_t architecture;
    const double *position;
    double cost;
} swarm_trial;

// Sets the cost of each of at most `size` trials, INFINITY for one that is not allowed. False stops
// the run.
typedef bool swarm_judge(void *context, swarm_trial *trials, size_t count);

typedef struct {
    swarm_judge *evaluate; // Unless screened, size * (architecture_count + iterations) trials.
    // May be NULL. A quicker judge that errs on the high side, for the random first positions: of
    // those, only the best in each architecture is then evaluated.
    swarm_judge *screen;
    void *context;
    const swarm_trial *seeds; // Where the first particles start; their costs are not read.
    size_t seed_count;        // At most `size`.
    size_t left_out;          // This many architectures at the end of the list; no seed is in them.
    uint64_t random_seed;
} swarm_goal;

// For one thread at a time, and any number of runs.
typedef struct swarm swarm;

// NULL if memory runs out.
swarm *swarm_new(arena *owner, const swarm_settings *settings);

// The best trial, unless the run was stopped. Its position lasts until the next run.
swarm_trial swarm_run(swarm *self, const swarm_goal *goal);

// The last run's best trial of one architecture.
swarm_trial swarm_best_of(const swarm *self, size_t architecture);

#endif
