// The global part of a fit: swarms that propose parameters for each architecture of a model.
#ifndef ECGZ_VARPRO_EXPLORE_H
#define ECGZ_VARPRO_EXPLORE_H

#include "base/random.h"
#include "varpro/model.h"

// The best parameters known for one architecture.
typedef struct {
    double *parameters;
    double cost; // INFINITY if there are none.
} candidate;

// One for each architecture, with no parameters known. NULL if memory runs out.
candidate *candidates_new(arena *owner, const separable_model *model);

// Keeps a copy of `trial` if it is better than the candidate of its architecture.
void candidates_offer(candidate *candidates, const separable_model *model, swarm_trial trial);

// For one thread at a time.
typedef struct explorer explorer;

// The options' `search` is a swarm that suits the model. `judge` sets costs as in Eq. 10. It
// borrows everything. NULL if memory runs out.
explorer *explorer_new(arena *owner, const separable_model *model, const ecgz_fit_options *options,
                       swarm_judge *judge, void *context);

// Runs the search once, and leaves what it finds in `proposals`, which start empty.
void explore(explorer *self, random_source *random, candidate *proposals);

#endif
