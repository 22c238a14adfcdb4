// The framing of a stream: a signature, then chunks that each carry a name and a checksum.
#ifndef ECGZ_CONTAINER_CHUNK_H
#define ECGZ_CONTAINER_CHUNK_H

#include "container/source.h"

enum {
    SIGNATURE_SIZE = 5,
    CHECKSUM_SIZE = 4,
    MIN_CHUNK_SIZE = 10, // Of any kind but CHUNK_WHOLE.
    MAX_CHUNK_HEADER_SIZE = 33,
    MAX_CHUNK_BODY_SIZE = 1 << 28,
};

// The numbers are stored.
typedef enum {
    CHUNK_WHOLE, // The one chunk of a short stream.
    CHUNK_RUN,   // The settings and one run's description. Its owner is the run.
    CHUNK_BLOCK, // Its owner is the run, and its number counts that run's blocks.
    CHUNK_SIDE,  // Its owner is the side stream, and its number counts that stream's pieces.
    CHUNK_COPY,  // A vital piece of side data again, under the same owner and number.
    CHUNK_INDEX, // The last chunk. Its number is its offset.
    CHUNK_KIND_COUNT,
} chunk_kind;

typedef struct {
    chunk_kind kind;
    uint32_t owner;
    uint64_t number;
} chunk_name;

// Where a chunk lies in a stream.
typedef struct {
    chunk_name name;
    uint64_t offset;
    size_t size; // With its header and checksum.
} chunk_place;

typedef struct {
    chunk_place place;
    byte_reader body;
} chunk;

// Orders by kind, owner and number, as qsort wants.
int chunk_name_compare(chunk_name a, chunk_name b);

void signature_write(byte_buffer *out);

// Fails unless the signature of a format that this release reads is at `offset`.
ecgz_status signature_check(const byte_source *source, uint64_t offset, ecgz_error *error);

void chunk_write(byte_buffer *out, chunk_name name, const void *body, size_t size);

// The size of the chunk that chunk_write would make.
size_t chunk_size(chunk_name name, size_t body_size);

// Steps over a header and gives the size of the body. On failure, `in->failed` tells whether more
// bytes could have helped.
bool chunk_parse_header(byte_reader *in, chunk_name *name, size_t *body_size);

// Reads and checks the chunk at `offset`, and no byte after it. Its body lies in `room`.
ecgz_status chunk_read(const byte_source *source, uint64_t offset, byte_buffer *room, chunk *found,
                       ecgz_error *error);

#endif
