// A run of samples, and how it divides into blocks.
#ifndef ECGZ_CONTAINER_RUN_H
#define ECGZ_CONTAINER_RUN_H

#include <ecgz/codec.h>

#include "base/bytes.h"

enum {
    MAX_BATCH_BLOCKS = 64
};

typedef struct {
    ecgz_run lent; // What callers see. It points into the arrays below.
    const ecgz_signal *signals;
    uint64_t *sample_counts;
    uint64_t frame_size; // Samples, over all signals.
} run_record;

// The length of a block when the user does not choose one. Part of the format.
uint64_t default_block_frames(const ecgz_signal *signals, size_t count);

static inline uint64_t divide_up(uint64_t value, uint64_t divisor)
{
    return value / divisor + (value % divisor != 0);
}

static inline uint64_t run_block_count(const run_record *run)
{
    return divide_up(run->lent.frame_count, run->lent.block_frames);
}

// A signal's samples in a full block.
static inline size_t run_block_samples(const run_record *run, size_t signal)
{
    return (size_t)run->lent.block_frames * run->signals[signal].frame_samples;
}

// A signal's samples in one of the run's blocks.
size_t run_samples_in_block(const run_record *run, size_t signal, uint64_t block);

// How many blocks may be worked on at once, within the bound on memory: 1 to MAX_BATCH_BLOCKS.
size_t run_batch_blocks(const run_record *run);

// Sizes `room` for a block, and points `samples` at each signal's part of it.
ecgz_status make_sample_room(byte_buffer *room, const size_t *counts, size_t signal_count,
                             int32_t **samples, ecgz_error *error);

// The samples of each signal in a block, as they start its chunk.
void block_counts_write(const run_record *run, const size_t *counts, byte_buffer *out);

// False if they are not those of a block of this run. `counts` may be NULL to step over them.
bool block_counts_read(const run_record *run, byte_reader *in, size_t *counts);

#endif
