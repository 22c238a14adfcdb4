#include "container/catalog.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numbers.h"
#include "methods/signal.h"

void catalog_init(catalog *self)
{
    const ecgz_quality unset = {
        ECGZ_UNSET, ECGZ_UNSET, {.value = ECGZ_UNSET}, {.value = ECGZ_UNSET}};
    *self = (catalog){.targets = unset, .reached = unset, .lost_run.lent.block_frames = 1};
    self->info = (ecgz_info){
        .format = ECGZ_FORMAT,
        .targets = &self->targets,
        .reached = &self->reached,
        .note = "",
    };
}

void catalog_free(catalog *self)
{
    arena_free(&self->memory);
    buffer_free(&self->runs);
    buffer_free(&self->places);
}

static ecgz_status count_against_limits(catalog *self, const ecgz_signal *signals, size_t count,
                                        ecgz_error *error)
{
    self->signal_total += count;
    for (size_t i = 0; i < count; i++)
        self->text_total += strlen(signals[i].label) + strlen(signals[i].units);
    if (self->info.run_count >= MAX_RUNS || self->signal_total > MAX_STREAM_SIGNALS ||
        self->text_total > MAX_STREAM_TEXT)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "an archive holds at most %d segments, and over them %d signals with %d bytes "
                    "of labels and units",
                    MAX_RUNS, MAX_STREAM_SIGNALS, MAX_STREAM_TEXT);
    return ECGZ_OK;
}

static ecgz_status append_run(catalog *self, run_record *run, ecgz_error *error)
{
    buffer_put(&self->runs, &run, sizeof(run_record *));
    if (self->runs.failed)
        return FAIL_MEMORY(error);
    self->info.run_count++;
    return ECGZ_OK;
}

ecgz_status catalog_add_run(catalog *self, const ecgz_signal *signals, size_t count,
                            uint64_t block_frames, ecgz_error *error)
{
    TRY(count_against_limits(self, signals, count, error));
    run_record *run = arena_alloc(&self->memory, 1, sizeof *run);
    const ecgz_signal **pointers = arena_alloc(&self->memory, count, sizeof(ecgz_signal *));
    uint64_t *sample_counts = arena_alloc(&self->memory, count, sizeof *sample_counts);
    if (!run || !pointers || !sample_counts)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        pointers[i] = &signals[i];
    *run = (run_record){
        .lent = {count, pointers, sample_counts, 0, signals_frame_rate(signals, count),
                 block_frames},
        .signals = signals,
        .sample_counts = sample_counts,
        .frame_size = signals_frame_size(signals, count),
    };
    return append_run(self, run, error);
}

ecgz_status catalog_add_lost_run(catalog *self, ecgz_error *error)
{
    TRY(count_against_limits(self, NULL, 0, error));
    return append_run(self, &self->lost_run, error);
}

run_record *catalog_run(const catalog *self, size_t run)
{
    run_record *const *runs = (void *)self->runs.data;
    return run < self->info.run_count ? runs[run] : NULL;
}

static ecgz_status fail_too_long(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "an archive holds at most 2^60 samples");
}

ecgz_status catalog_lengthen(catalog *self, run_record *run, size_t signal, uint64_t count,
                             ecgz_error *error)
{
    if (count <= run->sample_counts[signal])
        return ECGZ_OK;
    uint64_t added = count - run->sample_counts[signal];
    uint64_t frames = divide_up(count, run->signals[signal].frame_samples);
    if (frames > MAX_STREAM_SAMPLES / run->frame_size ||
        added > MAX_STREAM_SAMPLES - self->info.sample_count)
        return fail_too_long(error);
    uint64_t blocks_before = run_block_count(run);
    run->sample_counts[signal] = count;
    run->lent.frame_count = MAX(run->lent.frame_count, frames);
    self->info.sample_count += added;
    self->info.block_count += run_block_count(run) - blocks_before;
    return ECGZ_OK;
}

ecgz_status catalog_count_block(catalog *self, run_record *run, uint64_t block,
                                const size_t *counts, ecgz_error *error)
{
    if (block > MAX_STREAM_SAMPLES / (run->lent.block_frames * run->frame_size))
        return fail_too_long(error);
    for (size_t i = 0; i < run->lent.signal_count; i++) {
        if (counts[i] > 0)
            TRY(catalog_lengthen(self, run, i, block * run_block_samples(run, i) + counts[i],
                                 error));
    }
    return ECGZ_OK;
}

ecgz_status catalog_add_place(catalog *self, chunk_place place, ecgz_error *error)
{
    self->side_size += place.name.kind == CHUNK_SIDE ? place.size : 0;
    buffer_put(&self->places, &place, sizeof place);
    return self->places.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static int by_name(const void *a, const void *b)
{
    return chunk_name_compare(((const chunk_place *)a)->name, ((const chunk_place *)b)->name);
}

static int by_name_then_offset(const void *a, const void *b)
{
    int order = by_name(a, b);
    uint64_t first = ((const chunk_place *)a)->offset;
    uint64_t second = ((const chunk_place *)b)->offset;
    return order != 0 ? order : (first > second) - (first < second);
}

void catalog_sort_places(catalog *self)
{
    size_t count;
    chunk_place *places = catalog_places(self, &count);
    if (count == 0)
        return;
    qsort(places, count, sizeof *places, by_name_then_offset);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        if (by_name(&places[kept - 1], &places[i]) != 0)
            places[kept++] = places[i];
    }
    self->places.size = kept * sizeof *places;
}

const chunk_place *catalog_find(const catalog *self, chunk_name name)
{
    size_t count;
    const chunk_place *places = catalog_places(self, &count);
    chunk_place key = {.name = name};
    return count > 0 ? bsearch(&key, places, count, sizeof key, by_name) : NULL;
}
