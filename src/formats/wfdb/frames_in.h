// Reads a segment's frames from its signal files, as they lie there: with any skew.
#ifndef ECGZ_FORMATS_WFDB_FRAMES_IN_H
#define ECGZ_FORMATS_WFDB_FRAMES_IN_H

#include "formats/wfdb/flac.h"
#include "formats/wfdb/segment.h"

typedef struct {
    input_file *input;
    flac_reader *flac;
    bool uses_spare_bits; // In what has been read.
} file_reader;

// A signal that is stored as differences.
typedef struct {
    int32_t last;
    int32_t largest_step; // In what has been read.
} running_sum;

typedef struct {
    const segment *part;
    file_reader *files;
    running_sum *sums; // For each signal.
    uint64_t next_frame;
    int32_t *interleaved;
    uint8_t *bytes;
    arena memory;
} frames_in;

// Close it even on failure.
ecgz_status frames_in_open(frames_in *in, const segment *part, input_list *inputs,
                           ecgz_error *error);

// Reads any number of frames. Samples past a file's frame_count are invalid.
ecgz_status frames_in_read(frames_in *in, int32_t *const *samples, size_t frame_count,
                           ecgz_error *error);

// The bits of a packed file's last group that belong to none of its frames' samples.
ecgz_status frames_in_leftover(frames_in *in, size_t index, uint32_t *bits, ecgz_error *error);

// Accepts {0}, and leaves that.
void frames_in_close(frames_in *in);

#endif
