// A block's plan: what is done to each signal besides the methods' work. It starts the block.
#ifndef ECGZ_METHODS_BLOCK_PLAN_H
#define ECGZ_METHODS_BLOCK_PLAN_H

#include "base/arena.h"
#include "methods/block.h"

typedef enum {
    FIRST_LAYER,  // The stream's method.
    SECOND_LAYER, // The codebook method.
    LAYER_COUNT,
} block_layer;

// Where a signal's samples come from. The numbers are stored.
typedef enum {
    SOURCE_FIRST,    // The first layer.
    SOURCE_CONSTANT, // All are `low`.
    SOURCE_SECOND,   // The second layer.
    SOURCE_SUM,      // The first layer, plus a residual in the second.
    SOURCE_REDONE,   // The second layer, in place of the first, whose residual passed 32 bits.
    SOURCE_COUNT,
} sample_source;

typedef struct {
    uint32_t start;
    uint32_t count;
} sample_span;

// Moves a restored sample that is out of range, or on the invalid code, towards the original.
typedef struct {
    uint32_t at;
    int64_t by;
} sample_nudge;

typedef struct {
    sample_source source;
    int32_t low; // The range within which the layers work.
    int32_t high;
    sample_span *gaps; // In order, with valid samples between them.
    size_t gap_count;
    sample_nudge *nudges; // In order.
    size_t nudge_count;
} signal_plan;

typedef struct {
    signal_plan *signals;
    byte_reader layers[LAYER_COUNT];
} block_plan;

// The plan that costs nothing to store: the first layer, over the signal's valid range.
signal_plan plain_plan(const ecgz_signal *signal, size_t count);

// Writes the whole block. A failure is left in `out`.
void plan_write(const block_layout *layout, const block_plan *plan, byte_buffer *out);

// The plan's arrays go in `memory`, and its layers borrow from `in`. `report` may be NULL.
ecgz_status plan_read(const block_layout *layout, byte_reader in, arena *memory, block_plan *plan,
                      block_report *report, ecgz_error *error);

#endif
