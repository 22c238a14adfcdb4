// A decoder's blocks in hand: consecutive ones of one run, decoded side by side.
#ifndef ECGZ_CONTAINER_BATCH_H
#define ECGZ_CONTAINER_BATCH_H

#include "container/stream.h"
#include "methods/method.h"

typedef struct {
    size_t *counts;
    int32_t **samples;
    bool lost;
    byte_reader coded;
    block_report report;
    byte_buffer chunk_room;
    byte_buffer sample_room;
} decoded_block;

// Frames of one run.
typedef struct {
    size_t run;
    uint64_t first;
    uint64_t end;
} frame_range;

// Set the first two fields, and zero the rest.
typedef struct {
    open_stream *stream;
    machine machine;
    block_report *report; // Gets what decoding tells, unless NULL.

    // Unless NULL, where each signal's samples from the frame `direct_first` on are wanted. Blocks
    // that lie wholly within the range asked for are decoded straight to there.
    int32_t *const *direct;
    uint64_t direct_first;

    size_t run;
    uint64_t first_block;
    size_t count;
    bool any_direct;
    arena memory;
    size_t signal_capacity;
    decoded_block blocks[MAX_BATCH_BLOCKS];
} block_batch;

// Gives the block that holds the range's first frame, until the next call. It may decode more of
// the range ahead. A stream that is read in order gives NULL if the run proves to end before that.
ecgz_status batch_get(block_batch *self, frame_range range, const decoded_block **block,
                      ecgz_error *error);

// Stops decoding straight to the caller's arrays, and forgets any blocks that lie there.
void batch_end_direct(block_batch *self);

// Forgets the blocks in hand.
void batch_clear(block_batch *self);

void batch_free(block_batch *self);

#endif
