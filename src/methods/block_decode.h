// The steps of decoding a block. The encoder takes the same ones to check its work.
#ifndef ECGZ_METHODS_BLOCK_DECODE_H
#define ECGZ_METHODS_BLOCK_DECODE_H

#include "methods/block_plan.h"
#include "methods/table.h"

// The signals that one layer codes, as its method sees them.
typedef struct {
    const method_row *method;
    track *tracks;   // Without their samples.
    size_t *signals; // The signal of each track.
    size_t count;
} layer_tracks;

// The arrays go in `memory`, which the caller checks for failure.
layer_tracks tracks_of_layer(const block_layout *layout, const block_plan *plan, block_layer layer,
                             arena *memory);

// Decodes a layer into `samples`, or for a residual adds it to them. `report` may be NULL.
ecgz_status decode_layer(const block_layout *layout, const block_plan *plan, block_layer layer,
                         int32_t *const *samples, block_report *report, ecgz_error *error);

// What follows the layers: constants, nudges and gaps.
void finish_signal(const ecgz_signal *signal, const signal_plan *plan, int32_t *samples,
                   size_t count);

#endif
