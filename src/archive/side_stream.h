// A format's side stream as pieces in the container, each packed by itself.
#ifndef ECGZ_ARCHIVE_SIDE_STREAM_H
#define ECGZ_ARCHIVE_SIDE_STREAM_H

#include "container/writer.h"
#include "formats/format.h"

// The container's side streams. The numbers are stored.
enum {
    STREAM_MANIFEST,
    STREAM_SIDE,
};

enum {
    SIDE_PIECE_SIZE = 1 << 22 // Before packing.
};

// Appends the bytes, through zstd if that makes them fewer. `level` is the encoder's.
ecgz_status pack_bytes(byte_reader bytes, int level, byte_buffer *out, ecgz_error *error);

// Appends what was packed, which must be at most `limit` bytes.
ecgz_status unpack_bytes(byte_reader packed, size_t limit, byte_buffer *out, ecgz_error *error);

// Moves the whole pieces that `pending` holds to the writer; with `all`, the rest too.
ecgz_status side_stream_write(container_writer *writer, byte_buffer *pending, bool all,
                              ecgz_error *error);

typedef struct {
    side_source lent; // First, so that a pointer to it is one to the whole.
    ecgz_decoder *decoder;
    uint64_t next_piece;
    byte_buffer packed;
    byte_buffer room;
} side_stream;

side_stream side_stream_of(ecgz_decoder *decoder);

// Reads and checks the pieces that nobody has asked for.
ecgz_status side_stream_check_rest(side_stream *stream, ecgz_error *error);

void side_stream_free(side_stream *stream);

#endif
