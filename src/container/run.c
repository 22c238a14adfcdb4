#include "container/run.h"

#include "base/error.h"
#include "base/numbers.h"
#include "methods/signal.h"

enum {
    // A little over the 650,000 samples of a signal in an MIT-BIH record, and three such signals.
    DEFAULT_SIGNAL_SAMPLES = 5 << 17,
    DEFAULT_BLOCK_SAMPLES = 3 * DEFAULT_SIGNAL_SAMPLES,

    // What encoding a block takes: for each of its samples, and for each of the signal in hand.
    BYTES_PER_BLOCK_SAMPLE = 20,
    BYTES_PER_SIGNAL_SAMPLE = 40,
    BATCH_BYTES = 160 * 1000 * 1000,
};

static uint32_t most_frame_samples(const ecgz_signal *signals, size_t count)
{
    uint32_t most = 1;
    for (size_t i = 0; i < count; i++)
        most = MAX(most, signals[i].frame_samples);
    return most;
}

uint64_t default_block_frames(const ecgz_signal *signals, size_t count)
{
    uint64_t for_one = DEFAULT_SIGNAL_SAMPLES / most_frame_samples(signals, count);
    uint64_t for_all = DEFAULT_BLOCK_SAMPLES / signals_frame_size(signals, count);
    return MAX(MIN(for_one, for_all), 1);
}

size_t run_samples_in_block(const run_record *run, size_t signal, uint64_t block)
{
    uint64_t full = run_block_samples(run, signal);
    uint64_t total = run->sample_counts[signal];
    return total > block * full ? (size_t)MIN(total - block * full, full) : 0;
}

size_t run_batch_blocks(const run_record *run)
{
    uint64_t widest = most_frame_samples(run->signals, run->lent.signal_count);
    uint64_t block_bytes = run->lent.block_frames * (BYTES_PER_BLOCK_SAMPLE * run->frame_size +
                                                     BYTES_PER_SIGNAL_SAMPLE * widest);
    // A power of two shares out evenly over the usual numbers of cores.
    size_t blocks = MAX_BATCH_BLOCKS;
    while (blocks > 1 && blocks * block_bytes > BATCH_BYTES)
        blocks /= 2;
    return blocks;
}

ecgz_status make_sample_room(byte_buffer *room, const size_t *counts, size_t signal_count,
                             int32_t **samples, ecgz_error *error)
{
    size_t total = 0;
    for (size_t i = 0; i < signal_count; i++)
        total += counts[i];
    room->size = 0;
    int32_t *next = (void *)buffer_extend(room, total * sizeof *next);
    if (!next) {
        buffer_free(room);
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < signal_count; i++) {
        samples[i] = next;
        next += counts[i];
    }
    return ECGZ_OK;
}

void block_counts_write(const run_record *run, const size_t *counts, byte_buffer *out)
{
    bool is_short = false;
    for (size_t i = 0; i < run->lent.signal_count; i++)
        is_short |= counts[i] < run_block_samples(run, i);
    buffer_put_byte(out, is_short);
    for (size_t i = 0; is_short && i < run->lent.signal_count; i++)
        buffer_put_varint(out, counts[i]);
}

bool block_counts_read(const run_record *run, byte_reader *in, size_t *counts)
{
    uint8_t is_short = reader_byte(in);
    bool any = false;
    for (size_t i = 0; i < run->lent.signal_count; i++) {
        uint64_t count = is_short ? reader_varint(in) : run_block_samples(run, i);
        if (count > run_block_samples(run, i))
            return false;
        any |= count > 0;
        if (counts)
            counts[i] = (size_t)count;
    }
    return any && is_short <= 1 && !in->failed;
}
