// The values that a track is rounded to: origin + cell * step. All of the error arises here, and
// the cells are then coded exactly, so the error is known before anything is predicted.
//
// An odd step has the least error for its size. To land between two of them, the track's first
// samples use the wider.
#ifndef ECGZ_METHODS_PREDICTIVE_LATTICE_H
#define ECGZ_METHODS_PREDICTIVE_LATTICE_H

#include "entropy/range_coder.h"
#include "methods/method.h"

#define WIDEST_STEP ((INT64_C(1) << 33) + 1) // Rounds any sample to 0.

enum {
    STEP_WIDENING = 2
};

typedef struct {
    int64_t step;      // 1 to WIDEST_STEP.
    int64_t origin;    // 0 to step - 1.
    size_t wide_count; // So many samples at the start use step + STEP_WIDENING.
} lattice;

static inline int64_t lattice_step_at(const lattice *grid, size_t index)
{
    return grid->step + (index < grid->wide_count ? STEP_WIDENING : 0);
}

// Codes the lattice of a track of `count` samples in either direction. False if it is not valid.
bool code_lattice(range_coder *coder, lattice *grid, size_t count);

// Writes signal->samples: each cell's value, plus its base if `bases` is not NULL, brought within
// the track's range. `cells` may be the samples.
void lattice_restore(const lattice *grid, const int32_t *cells, const int32_t *bases,
                     const track *signal);

// Encoder: the coarsest lattice that keeps `count` values within the budget.
lattice choose_lattice(const int32_t *values, size_t count, const error_budget *budget);

// Encoder: writes the nearest cell to each value. `cells` may be `values`.
void lattice_round(const lattice *grid, const int32_t *values, size_t count, int32_t *cells);

#endif
