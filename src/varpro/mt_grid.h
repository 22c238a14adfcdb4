// The cost of MT systems whose poles lie on a polar grid, for the swarm and the polish of
// mt_search.h. A coarse grid is visited again and again, so recent costs are kept.
#ifndef ECGZ_VARPRO_MT_GRID_H
#define ECGZ_VARPRO_MT_GRID_H

#include "varpro/mt_analysis.h"
#include "varpro/mt_search.h"

enum {
    GRID_CACHE_BITS = 11
};

typedef struct {
    const mt_space *space;
    int bits;
    mt_analysis *analysis;
    complex_number *directions; // For each angle code.

    const mt_goal *goal;
    double neglected_error;
    int top_radius; // The largest radius code that the signal resolves.
    uint64_t era;   // Part of each key, so that a new one empties the cache.
    struct cached_cost {
        uint64_t key;
        double cost;
    } cache[1 << GRID_CACHE_BITS];
} mt_grid;

// NULL if memory runs out.
mt_grid *mt_grid_new(arena *owner, const mt_settings *settings);

// Forgets all costs, and takes later ones from `goal` on the signal that the analysis holds.
void mt_grid_aim(mt_grid *grid, const mt_goal *goal);

// Lets later costs leave out `factor` times the goal's negligible error.
void mt_grid_neglect(mt_grid *grid, double factor);

void mt_grid_system(const mt_grid *grid, const mt_choice *choice, mt_system *system);

void mt_grid_costs(mt_grid *grid, const mt_choice *choices, size_t count, double *costs);

// Moves `choice` downhill until none of its neighbours costs less.
void mt_grid_polish(mt_grid *grid, mt_choice *choice);

#endif
