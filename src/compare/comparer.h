// Two recordings, open side by side.
#ifndef ECGZ_COMPARE_COMPARER_H
#define ECGZ_COMPARE_COMPARER_H

#include <ecgz/compare.h>

#include "base/arena.h"
#include "base/error.h"

enum {
    ORIGINAL,
    OTHER,
    SIDES
};

typedef struct {
    ecgz_signal_pair view;
    ecgz_measures measures;
    size_t index[SIDES];  // In each side's run.
    double scale, offset; // From the other's steps to the original's.
} signal_pair;

struct ecgz_comparer {
    arena memory;
    ecgz_file_options options;
    const char *paths[SIDES];
    ecgz_reader *readers[SIDES];
    signal_pair *pairs;
    ecgz_comparison comparison;
};

// Fills the pairs of a comparer whose readers are open, and warns of what is left over.
ecgz_status pair_signals(ecgz_comparer *comparer, ecgz_error *error);

bool labels_repeat(const ecgz_run *run);

typedef ecgz_status samples_task(void *context, const ecgz_pair_samples *samples,
                                 ecgz_error *error);

// Reads both recordings from the start, in step, and gives `task` all that they have in common.
ecgz_status walk_pairs(ecgz_comparer *comparer, samples_task *task, void *context,
                       ecgz_error *error);

#endif
