// The inside of the public decoder, for the files that implement it.
#ifndef ECGZ_CONTAINER_DECODER_H
#define ECGZ_CONTAINER_DECODER_H

#include "container/batch.h"

enum {
    // The parts of a block, then the side data and the container.
    BREAKDOWN_PARTS = PART_COUNT + 2
};

struct ecgz_decoder {
    ecgz_decode_options options;
    arena memory;
    const char *path; // NULL unless the source is a file.
    source_file file;
    byte_reader bytes; // Of a source in memory.
    open_stream stream;
    block_batch batch;

    frame_range selection; // What is left of it.
    uint64_t selected_first;
    ecgz_piece piece;
    byte_buffer piece_samples; // Of pointers.
    byte_buffer piece_counts;  // Of size_t.

    ecgz_breakdown breakdown;
    const char *part_names[BREAKDOWN_PARTS];
    double part_bytes[BREAKDOWN_PARTS];
};

// Returns `status`, having put the file's path before the message of a failure.
ecgz_status decoder_locate(const ecgz_decoder *self, ecgz_status status, ecgz_error *error);

#endif
