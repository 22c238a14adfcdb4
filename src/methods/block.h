// The block coder: between the container's signals and a method's plain tracks.
//
// It takes out gaps and constant signals, turns targets into budgets, and checks the result by
// decoding it. What the chosen method cannot do, a second layer does with the codebook method:
// exact signals, and the residual of a signal that missed its budget.
#ifndef ECGZ_METHODS_BLOCK_H
#define ECGZ_METHODS_BLOCK_H

#include <ecgz/codec.h>

#include "methods/method.h"
#include "methods/tally.h"

// What both sides know of a block.
typedef struct {
    const ecgz_signal *signals;
    const size_t *counts; // Any may be 0.
    size_t signal_count;
    ecgz_method method; // One in the table.
    machine machine;
} block_layout;

typedef struct {
    const ecgz_options *options; // Settled.
    const int32_t *const *samples;
    const double *largest_errors; // A cap for each signal, beside the targets; may be NULL.
    progress_meter *progress;     // May be NULL.

    // The results. The caller provides the room.
    int32_t *const *restored;
    sample_tally *tallies;
} block_request;

// Appends the block to `out`, unless it fails to meet the targets.
ecgz_status block_encode(const block_layout *layout, const block_request *request, byte_buffer *out,
                         ecgz_error *error);

// `report` may be NULL. The `track` of the shapes that it is shown is the number of a signal.
ecgz_status block_decode(const block_layout *layout, byte_reader in, int32_t *const *samples,
                         block_report *report, ecgz_error *error);

#endif
