// Turns a catalog's runs, blocks and side pieces into the bytes of a stream.
//
// Chunks are held back for as long as the stream could still take the short form.
#ifndef ECGZ_CONTAINER_EMITTER_H
#define ECGZ_CONTAINER_EMITTER_H

#include "container/catalog.h"

// Set the first three fields, and zero the rest. The catalog must already count what is emitted.
typedef struct {
    catalog *catalog;
    ecgz_write *write;
    void *context;

    byte_buffer held;   // Bytes that have yet to be written.
    byte_buffer copies; // Chunks that repeat the vital side pieces.
    size_t side_pieces;
    uint64_t side_bytes;
    bool is_long;
} emitter;

// The description of the catalog's latest run.
ecgz_status emit_run(emitter *self, ecgz_error *error);

// A block that is `full` is written at once, since more are likely and a listener may be waiting.
ecgz_status emit_block(emitter *self, chunk_name name, const byte_buffer *body, bool full,
                       ecgz_error *error);

ecgz_status emit_side(emitter *self, chunk_name name, byte_reader piece, bool vital,
                      ecgz_error *error);

ecgz_status emit_end(emitter *self, ecgz_error *error);

void emitter_free(emitter *self);

#endif
