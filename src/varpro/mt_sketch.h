// The least-squares problem of an MT system, from the vector kernel and with no basis. It is some
// fifty times as fast as a projection, and agrees with one to about 1e-5 of the signal's norm.
#ifndef ECGZ_VARPRO_MT_SKETCH_H
#define ECGZ_VARPRO_MT_SKETCH_H

#include "varpro/least_squares.h"
#include "varpro/mt_analysis.h"
#include "varpro/mt_space.h"
#include "varpro/swarm.h"

// For one thread at a time.
typedef struct mt_sketch mt_sketch;

// For `count` samples, to be multiplied by `scale`. It borrows the space. NULL if memory runs out.
mt_sketch *mt_sketch_new(arena *owner, const mt_space *space, const double *samples, size_t count,
                         double scale, ecgz_simd simd);

// `real_part_only` is that of ecgz_fit_options.
least_squares mt_sketch_problem(mt_sketch *sketch, bool real_part_only);

// Sets each trial's cost to the norm of the analytic signal's residual, which is quicker still.
void mt_sketch_estimate(mt_sketch *sketch, swarm_trial *trials, size_t count);

#endif
