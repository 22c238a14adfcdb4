#include "container/writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "base/parallel.h"
#include "container/emitter.h"
#include "container/fields.h"
#include "container/reached.h"
#include "methods/block.h"
#include "methods/options.h"
#include "methods/signal.h"

// One block of a batch. Its arrays, one item for each signal, last as long as the run.
typedef struct {
    const int32_t **samples;
    size_t *counts;
    int32_t **restored;
    sample_tally *tallies;
    byte_buffer restored_room;
    byte_buffer body;
} block_slot;

struct container_writer {
    ecgz_options options;
    machine machine;
    catalog catalog;
    emitter emitter;
    worst_errors worst; // Of the runs that have ended.

    run_record *run; // NULL before the first.
    arena run_memory;
    sample_tally *tallies;
    const double *largest_errors;
    block_slot slots[MAX_BATCH_BLOCKS];
    size_t slots_in_use;
    progress_meter *progress; // Of the batch in hand.
};

static ecgz_amount tidy_amount(ecgz_amount amount)
{
    return (ecgz_amount){tidy_real(amount.value), amount.unit};
}

static ecgz_status adopt_options(container_writer *self, const ecgz_options *given,
                                 ecgz_error *error)
{
    ecgz_options *options = &self->options;
    catalog *own = &self->catalog;
    TRY(options_settle(given, options, error));
    if (options->architectures)
        options->architectures =
            arena_copy(&own->memory, options->architectures, strlen(options->architectures));
    if (options->note)
        options->note = own->info.note =
            arena_copy(&own->memory, options->note, strlen(options->note));
    self->machine = machine_detect(options->threads, options->simd);
    own->info.method = options->method;
    own->info.level = options->level;
    own->info.lossless = options->lossless;
    own->targets = (ecgz_quality){tidy_real(options->prdn), tidy_real(options->prd),
                                  tidy_amount(options->rms_error), tidy_amount(options->max_error)};
    return own->memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status writer_open(const ecgz_options *options, ecgz_write *write, void *context,
                        container_writer **writer, ecgz_error *error)
{
    *writer = NULL;
    container_writer *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY(error);
    catalog_init(&self->catalog);
    self->emitter = (emitter){.catalog = &self->catalog, .write = write, .context = context};
    ecgz_status status = adopt_options(self, options, error);
    if (status == ECGZ_OK)
        *writer = self;
    else
        writer_free(self);
    return status;
}

ecgz_status writer_put_side(container_writer *writer, uint32_t stream, const void *data,
                            size_t size, bool vital, ecgz_error *error)
{
    if (stream >= MAX_SIDE_STREAMS || size > MAX_SIDE_PIECE_BYTES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "side data has at most %d streams, in pieces of at most %d bytes",
                    MAX_SIDE_STREAMS, MAX_SIDE_PIECE_BYTES);
    chunk_name name = {CHUNK_SIDE, stream, writer->catalog.side_counts[stream]++};
    return emit_side(&writer->emitter, name, reader_over(data, size), vital, error);
}

static void end_run(container_writer *self)
{
    for (size_t i = 0; self->run && i < self->run->lent.signal_count; i++)
        worst_errors_add(&self->worst, &self->run->signals[i], &self->tallies[i]);
    for (size_t i = 0; i < MAX_BATCH_BLOCKS; i++) {
        buffer_free(&self->slots[i].restored_room);
        buffer_free(&self->slots[i].body);
        self->slots[i] = (block_slot){0};
    }
    arena_free(&self->run_memory);
    self->run = NULL;
    self->largest_errors = NULL;
}

static ecgz_status choose_block_frames(double seconds, const ecgz_signal *signals, size_t count,
                                       uint64_t *frames, ecgz_error *error)
{
    *frames = default_block_frames(signals, count);
    if (seconds == 0)
        return ECGZ_OK;
    double rate = signals_frame_rate(signals, count);
    if (rate == 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "blocks cannot be set in seconds when the sampling rate is unknown");
    uint64_t most = ECGZ_MAX_BLOCK_SAMPLES / signals_frame_size(signals, count);
    double wanted = fmax(rint(seconds * rate), 1);
    if (wanted > (double)most)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "a block holds at most %d samples, which is %.10g seconds of these signals",
                    ECGZ_MAX_BLOCK_SAMPLES, floor((double)most / rate));
    *frames = (uint64_t)wanted;
    return ECGZ_OK;
}

ecgz_status writer_begin_run(container_writer *writer, const ecgz_signal *signals,
                             size_t signal_count, ecgz_error *error)
{
    catalog *own = &writer->catalog;
    end_run(writer);
    ecgz_signal *settled;
    uint64_t block_frames;
    TRY(signals_settle(signals, signal_count, &own->memory, &settled, error));
    TRY(choose_block_frames(writer->options.block_seconds, settled, signal_count, &block_frames,
                            error));
    TRY(catalog_add_run(own, settled, signal_count, block_frames, error));
    writer->tallies = arena_alloc(&writer->run_memory, signal_count, sizeof *writer->tallies);
    if (!writer->tallies)
        return FAIL_MEMORY(error);
    writer->run = catalog_run(own, own->info.run_count - 1);
    return emit_run(&writer->emitter, error);
}

void writer_limit_errors(container_writer *writer, const double *largest)
{
    writer->largest_errors = largest;
}

const ecgz_run *writer_run(const container_writer *writer)
{
    return &writer->run->lent;
}

size_t writer_batch_frames(const container_writer *writer)
{
    return run_batch_blocks(writer->run) * (size_t)writer->run->lent.block_frames;
}

// Points a slot at one of the blocks that a batch holds, and makes room for what it restores.
static ecgz_status fill_slot(container_writer *self, block_slot *slot, const sample_batch *batch,
                             size_t block, ecgz_error *error)
{
    size_t count = self->run->lent.signal_count;
    if (!slot->samples) {
        slot->samples = arena_alloc(&self->run_memory, count, sizeof *slot->samples);
        slot->counts = arena_alloc(&self->run_memory, count, sizeof *slot->counts);
        slot->restored = arena_alloc(&self->run_memory, count, sizeof *slot->restored);
        slot->tallies = arena_alloc(&self->run_memory, count, sizeof *slot->tallies);
    }
    if (self->run_memory.failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        size_t full = run_block_samples(self->run, i);
        size_t start = block * full;
        slot->counts[i] = batch->counts[i] > start ? MIN(batch->counts[i] - start, full) : 0;
        slot->samples[i] = slot->counts[i] > 0 ? batch->samples[i] + start : NULL;
    }
    return make_sample_room(&slot->restored_room, slot->counts, count, slot->restored, error);
}

static ecgz_status encode_slot(void *context, size_t index, ecgz_error *error)
{
    container_writer *self = context;
    block_slot *slot = &self->slots[index];
    block_layout layout = {
        .signals = self->run->signals,
        .counts = slot->counts,
        .signal_count = self->run->lent.signal_count,
        .method = self->options.method,
        .machine = {threads_per_task(self->machine.threads, self->slots_in_use),
                    self->machine.simd},
    };
    block_request request = {&self->options, slot->samples,  self->largest_errors,
                             self->progress, slot->restored, slot->tallies};
    slot->body.size = 0;
    block_counts_write(self->run, slot->counts, &slot->body);
    return block_encode(&layout, &request, &slot->body, error);
}

static ecgz_status write_slot(container_writer *self, const block_slot *slot,
                              const sample_batch *batch, ecgz_error *error)
{
    run_record *run = self->run;
    chunk_name name = {CHUNK_BLOCK, (uint32_t)self->catalog.info.run_count - 1,
                       run_block_count(run)};
    TRY(catalog_count_block(&self->catalog, run, name.number, slot->counts, error));
    for (size_t i = 0; i < run->lent.signal_count; i++)
        tally_merge(&self->tallies[i], &slot->tallies[i]);
    bool full = run->lent.frame_count % run->lent.block_frames == 0;
    TRY(emit_block(&self->emitter, name, &slot->body, full, error));
    if (!batch->visit)
        return ECGZ_OK;
    return batch->visit(batch->context, (const int32_t *const *)slot->restored, slot->counts,
                        error);
}

ecgz_status writer_put_samples(container_writer *writer, const sample_batch *batch,
                               ecgz_error *error)
{
    const run_record *run = writer->run;
    size_t blocks = 0;
    for (size_t i = 0; i < run->lent.signal_count; i++) {
        size_t full = run_block_samples(run, i);
        if (batch->counts[i] > 0 && run->sample_counts[i] != run_block_count(run) * full)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "signal %zu has more samples after its end", i);
        blocks = MAX(blocks, (size_t)divide_up(batch->counts[i], full));
    }
    writer->progress = batch->progress;
    size_t at_once = writer->machine.threads > 1 ? run_batch_blocks(run) : 1;
    for (size_t first = 0; first < blocks; first += at_once) {
        size_t count = writer->slots_in_use = MIN(at_once, blocks - first);
        for (size_t i = 0; i < count; i++)
            TRY(fill_slot(writer, &writer->slots[i], batch, first + i, error));
        TRY(parallel_for(writer->machine.threads, count, encode_slot, writer, error));
        for (size_t i = 0; i < count; i++)
            TRY(write_slot(writer, &writer->slots[i], batch, error));
    }
    return ECGZ_OK;
}

ecgz_status writer_finish(container_writer *writer, ecgz_error *error)
{
    end_run(writer);
    writer->catalog.reached = worst_errors_quality(&writer->worst);
    TRY(emit_end(&writer->emitter, error));
    writer->catalog.info.complete = true;
    return ECGZ_OK;
}

const ecgz_info *writer_info(const container_writer *writer)
{
    return &writer->catalog.info;
}

void writer_free(container_writer *writer)
{
    if (!writer)
        return;
    end_run(writer);
    emitter_free(&writer->emitter);
    catalog_free(&writer->catalog);
    free(writer);
}
