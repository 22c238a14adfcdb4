// Side data: numbered streams of pieces that travel beside the samples.
//
// A piece comes back whole, as it was written, or not at all. Samples are read through the public
// decoder; these functions read the rest, from a source that can seek, and leave the decoder's
// selection and the piece of samples that it has lent as they are.
#ifndef ECGZ_CONTAINER_SIDE_H
#define ECGZ_CONTAINER_SIDE_H

#include <ecgz/codec.h>

#include "base/bytes.h"

enum {
    MAX_SIDE_STREAMS = 256,
    MAX_SIDE_PIECE_BYTES = 1 << 26,
};

// The pieces in a stream: 0 if nothing was written to it. Under salvage this counts lost pieces
// too, but those after the last intact one only if the info is `complete`.
uint64_t side_piece_count(const ecgz_decoder *decoder, uint32_t stream);

// Replaces the content of `out` with a piece. One that is lost gives ECGZ_ERROR_DAMAGED.
ecgz_status side_read(ecgz_decoder *decoder, uint32_t stream, uint64_t piece, byte_buffer *out,
                      ecgz_error *error);

// Checks all of the stream but its blocks. With this, restoring all the samples leaves no byte
// unchecked.
ecgz_status side_verify(ecgz_decoder *decoder, ecgz_error *error);

#endif
