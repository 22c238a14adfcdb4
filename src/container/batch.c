#include "container/batch.h"

#include <inttypes.h>

#include "base/numbers.h"
#include "base/parallel.h"
#include "methods/block.h"

enum {
    // Short blocks are taken many at a time, so that starting a thread pays.
    SAMPLES_PER_THREAD = 1 << 18
};

static const run_record *run_of(const block_batch *self)
{
    return catalog_run(&self->stream->catalog, self->run);
}

static ecgz_status locate(const block_batch *self, size_t index, ecgz_status status,
                          ecgz_error *error)
{
    if (status != ECGZ_ERROR_DAMAGED || self->stream->access == ACCESS_WHOLE)
        return status;
    const ecgz_run *run = &run_of(self)->lent;
    uint64_t number = self->first_block + index;
    if (run->frame_rate > 0)
        error_locate(error, "block %" PRIu64 ", at %.10g s", number,
                     (double)(number * run->block_frames) / run->frame_rate);
    else
        error_locate(error, "block %" PRIu64, number);
    if (self->stream->catalog.info.run_count > 1)
        error_locate(error, "segment %zu", self->run);
    return status;
}

static ecgz_status make_room(block_batch *self, size_t index, frame_range range, ecgz_error *error)
{
    const run_record *run = run_of(self);
    size_t count = run->lent.signal_count;
    decoded_block *block = &self->blocks[index];
    uint64_t number = self->first_block + index;
    if (!block->counts || !block->samples) {
        block->counts = arena_alloc(&self->memory, self->signal_capacity, sizeof *block->counts);
        block->samples = arena_alloc(&self->memory, self->signal_capacity, sizeof *block->samples);
    }
    if (!block->counts || !block->samples)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        block->counts[i] = run_samples_in_block(run, i, number);
    TRY(make_sample_room(&block->sample_room, block->counts, count, block->samples, error));

    uint64_t first = number * run->lent.block_frames;
    uint64_t end = MIN(first + run->lent.block_frames, run->lent.frame_count);
    bool is_direct = self->direct && first >= self->direct_first && end <= range.end;
    self->any_direct |= is_direct;
    for (size_t i = 0; is_direct && i < count; i++) {
        if (self->direct[i] && block->counts[i] > 0)
            block->samples[i] =
                self->direct[i] + (first - self->direct_first) * run->signals[i].frame_samples;
    }
    return ECGZ_OK;
}

// Steps over the counts that start a block's chunk, which must be those that the catalog gives.
static ecgz_status skip_counts(const block_batch *self, size_t index, decoded_block *block,
                               ecgz_error *error)
{
    const run_record *run = run_of(self);
    bool fits = block_counts_read(run, &block->coded, block->counts);
    for (size_t i = 0; i < run->lent.signal_count; i++)
        fits &= block->counts[i] == run_samples_in_block(run, i, self->first_block + index);
    return fits ? ECGZ_OK
                : FAIL(error, ECGZ_ERROR_DAMAGED, "its length is not what the index says");
}

static ecgz_status fetch(block_batch *self, size_t index, frame_range range, ecgz_error *error)
{
    open_stream *from = self->stream;
    decoded_block *block = &self->blocks[index];
    chunk_name name = {CHUNK_BLOCK, (uint32_t)self->run, self->first_block + index};
    TRY(make_room(self, index, range, error));
    block->lost = from->access == ACCESS_SALVAGED && !catalog_find(&from->catalog, name);
    if (block->lost)
        return ECGZ_OK;
    if (from->access != ACCESS_IN_ORDER)
        TRY(stream_fetch(from, name, &block->chunk_room, &block->coded, error));
    return from->access == ACCESS_WHOLE ? ECGZ_OK : skip_counts(self, index, block, error);
}

static void fill_lost(const run_record *run, const decoded_block *block)
{
    for (size_t i = 0; i < run->lent.signal_count; i++) {
        const ecgz_signal *signal = &run->signals[i];
        for (size_t k = 0; k < block->counts[i]; k++)
            block->samples[i][k] = signal->has_invalid ? signal->invalid : signal->low;
    }
}

static ecgz_status decode(void *context, size_t index, ecgz_error *error)
{
    block_batch *self = context;
    const run_record *run = run_of(self);
    decoded_block *block = &self->blocks[index];
    block->report = (block_report){0};
    if (block->lost) {
        fill_lost(run, block);
        return ECGZ_OK;
    }
    if (self->report) {
        block->report.on_shape = self->report->on_shape;
        block->report.context = self->report->context;
    }
    block_layout layout = {
        .signals = run->signals,
        .counts = block->counts,
        .signal_count = run->lent.signal_count,
        .method = self->stream->catalog.info.method,
        .machine = {threads_per_task(self->machine.threads, self->count), self->machine.simd},
    };
    ecgz_status status = block_decode(&layout, block->coded, block->samples,
                                      self->report ? &block->report : NULL, error);
    return locate(self, index, status, error);
}

static void add_report(block_report *total, const block_report *part)
{
    for (int i = 0; i < PART_COUNT; i++)
        total->bits[i] += part->bits[i];
    total->beat_count += part->beat_count;
    total->shape_count += part->shape_count;
    total->rational_shape_count += part->rational_shape_count;
}

// Reads on to the batch's first block, and takes it unless the run ends before.
static ecgz_status read_up_to_block(block_batch *self, ecgz_error *error)
{
    const ecgz_info *info = &self->stream->catalog.info;
    if (self->first_block < run_block_count(run_of(self)))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "a source that cannot seek only moves forward");
    while (self->count == 0 && !info->complete && info->run_count == self->run + 1) {
        chunk found;
        TRY(stream_advance(self->stream, &self->blocks[0].chunk_room, &found, error));
        self->blocks[0].coded = found.body;
        self->count =
            found.place.name.kind == CHUNK_BLOCK && found.place.name.number == self->first_block;
    }
    return ECGZ_OK;
}

static size_t blocks_to_take(const block_batch *self, frame_range range)
{
    const run_record *run = run_of(self);
    bool shows_shapes = self->report && self->report->on_shape;
    if (self->machine.threads == 1 || shows_shapes)
        return 1;
    uint64_t wanted = divide_up(range.end, run->lent.block_frames) - self->first_block;
    uint64_t useful = (uint64_t)self->machine.threads *
                      divide_up(SAMPLES_PER_THREAD, run->lent.block_frames * run->frame_size);
    size_t allowed = run_batch_blocks(run);
    return (size_t)MIN(MIN(wanted, useful), allowed);
}

static ecgz_status load(block_batch *self, frame_range range, ecgz_error *error)
{
    if (self->stream->access == ACCESS_IN_ORDER)
        TRY(read_up_to_block(self, error));
    else
        self->count = blocks_to_take(self, range);
    for (size_t i = 0; i < self->count; i++)
        TRY(locate(self, i, fetch(self, i, range, error), error));
    TRY(parallel_for(self->machine.threads, self->count, decode, self, error));
    for (size_t i = 0; self->report && i < self->count; i++)
        add_report(self->report, &self->blocks[i].report);
    return ECGZ_OK;
}

ecgz_status batch_get(block_batch *self, frame_range range, const decoded_block **block,
                      ecgz_error *error)
{
    const ecgz_run *run = &catalog_run(&self->stream->catalog, range.run)->lent;
    uint64_t number = range.first / run->block_frames;
    if (range.run != self->run || number < self->first_block ||
        number - self->first_block >= self->count) {
        if (run->signal_count > self->signal_capacity) {
            batch_free(self);
            self->signal_capacity = run->signal_count;
        }
        self->run = range.run;
        self->first_block = number;
        batch_clear(self);
        ecgz_status status = load(self, range, error);
        if (status != ECGZ_OK) {
            batch_clear(self);
            return status;
        }
    }
    *block = self->count > 0 ? &self->blocks[number - self->first_block] : NULL;
    return ECGZ_OK;
}

void batch_end_direct(block_batch *self)
{
    self->direct = NULL;
    if (self->any_direct)
        batch_clear(self);
}

void batch_clear(block_batch *self)
{
    self->count = 0;
    self->any_direct = false;
}

void batch_free(block_batch *self)
{
    for (size_t i = 0; i < MAX_BATCH_BLOCKS; i++) {
        buffer_free(&self->blocks[i].chunk_room);
        buffer_free(&self->blocks[i].sample_room);
        self->blocks[i] = (decoded_block){0};
    }
    arena_free(&self->memory);
    batch_clear(self);
}
