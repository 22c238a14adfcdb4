// All that is known of a stream but its samples and side data. The writer builds one as it goes,
// and a decoder gets one from the index or from the chunks themselves.
#ifndef ECGZ_CONTAINER_CATALOG_H
#define ECGZ_CONTAINER_CATALOG_H

#include "base/arena.h"
#include "container/chunk.h"
#include "container/run.h"
#include "container/side.h"

// Limits on a whole stream, which bound the memory that a few bytes of index can ask for.
enum {
    MAX_RUNS = 1 << 17,
    MAX_STREAM_SIGNALS = 1 << 19,
    MAX_STREAM_TEXT = 1 << 24,
};
#define MAX_STREAM_SAMPLES ((uint64_t)1 << 60)

// It points into itself, so it cannot be moved.
typedef struct {
    arena memory;
    ecgz_info info;
    ecgz_quality targets;
    ecgz_quality reached;
    uint64_t side_counts[MAX_SIDE_STREAMS];
    uint64_t side_size; // Bytes, over the places of side pieces.
    byte_buffer runs;   // Of run_record pointers.
    byte_buffer places; // Of chunk_place.
    run_record lost_run;
    size_t signal_total;
    size_t text_total;
} catalog;

void catalog_init(catalog *self);
void catalog_free(catalog *self);

// Adds an empty run. The signals lie in the catalog's memory.
ecgz_status catalog_add_run(catalog *self, const ecgz_signal *signals, size_t count,
                            uint64_t block_frames, ecgz_error *error);

// Adds a run with no signals, which stands for one whose description is lost.
ecgz_status catalog_add_lost_run(catalog *self, ecgz_error *error);

// NULL past the last.
run_record *catalog_run(const catalog *self, size_t run);

// Raises a signal's length to `count`, and the totals with it.
ecgz_status catalog_lengthen(catalog *self, run_record *run, size_t signal, uint64_t count,
                             ecgz_error *error);

// Lengthens the signals to take in a block.
ecgz_status catalog_count_block(catalog *self, run_record *run, uint64_t block,
                                const size_t *counts, ecgz_error *error);

ecgz_status catalog_add_place(catalog *self, chunk_place place, ecgz_error *error);

static inline chunk_place *catalog_places(const catalog *self, size_t *count)
{
    *count = self->places.size / sizeof(chunk_place);
    return (void *)self->places.data;
}

// Puts the places in order of name, and keeps the first of any that share one.
void catalog_sort_places(catalog *self);

// Among sorted places; NULL if there is none.
const chunk_place *catalog_find(const catalog *self, chunk_name name);

#endif
