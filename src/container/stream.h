// An open stream: its catalog, and the way to its chunks.
#ifndef ECGZ_CONTAINER_STREAM_H
#define ECGZ_CONTAINER_STREAM_H

#include "container/catalog.h"

typedef enum {
    ACCESS_WHOLE,    // A short stream, held in memory.
    ACCESS_INDEXED,  // Chunks are read where the index says.
    ACCESS_SALVAGED, // Chunks are read where a search found them.
    ACCESS_IN_ORDER, // The source cannot seek, and the catalog grows as chunks come.
} stream_access;

// Start from {0} with the first two fields set. It cannot be moved once it is open.
typedef struct {
    byte_source source;
    uint64_t max_samples; // 0 for no limit.
    stream_access access;
    catalog catalog;
    byte_buffer room;
    byte_reader whole; // The body of a short stream's chunk.
    byte_buffer gaps;  // Of ecgz_gap.
} open_stream;

// Close it on failure too.
ecgz_status stream_open(open_stream *self, bool salvage, ecgz_error *error);
void stream_close(open_stream *self);

// Reads a side piece or a block from a stream that is not read in order. The body lies in `room`
// or in the stream.
ecgz_status stream_fetch(const open_stream *self, chunk_name name, byte_buffer *room,
                         byte_reader *body, ecgz_error *error);

// For a stream that is read in order and is not complete: reads the next chunk into `room`, and
// adds what it tells to the catalog.
ecgz_status stream_advance(open_stream *self, byte_buffer *room, chunk *found, ecgz_error *error);

// Checks the chunks that decoding every block leaves unread. Only an indexed stream has any.
ecgz_status stream_verify_rest(open_stream *self, ecgz_error *error);

// Lengthens a run, which must have signals, to take in one of its blocks.
ecgz_status stream_count_block(open_stream *self, const chunk *block, ecgz_error *error);

#endif
