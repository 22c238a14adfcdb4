// The chunks that carry a catalog: a run's, the index, and the one chunk of a short stream.
#ifndef ECGZ_CONTAINER_INDEX_H
#define ECGZ_CONTAINER_INDEX_H

#include "container/catalog.h"

enum {
    INDEX_TAIL_SIZE = 8, // The index's size and its checksum end a long stream.
    MAX_SHORT_SIDE_PIECES = 16,
};

// Each of the writers appends a whole chunk, and leaves a failure to allocate in `out`.

// For the latest run.
ecgz_status run_chunk_write(catalog *self, byte_buffer *out, ecgz_error *error);

// Adds the run. The first that is read also gives the settings.
ecgz_status run_chunk_read(catalog *self, byte_reader body, ecgz_error *error);

// The catalog's places are in the order of the stream, and end at `offset`.
ecgz_status index_write(catalog *self, uint64_t offset, byte_buffer *out, ecgz_error *error);

// Fills an empty catalog, but for its places.
ecgz_status index_read_summary(catalog *self, const chunk *index, ecgz_error *error);

// Fills an empty catalog, with its places sorted.
ecgz_status index_read(catalog *self, const chunk *index, ecgz_error *error);

// Packs a long stream's side pieces and its block, if it has one, into one chunk.
ecgz_status whole_write(catalog *self, const uint8_t *long_stream, byte_buffer *out,
                        ecgz_error *error);

// Fills an empty catalog. Its places, sorted, are those of bare contents within `body`.
ecgz_status whole_read(catalog *self, byte_reader body, ecgz_error *error);

#endif
