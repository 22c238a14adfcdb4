// Writes a segment's frames to its signal files, and tallies them for the header.
#ifndef ECGZ_FORMATS_WFDB_FRAMES_OUT_H
#define ECGZ_FORMATS_WFDB_FRAMES_OUT_H

#include "formats/wfdb/flac.h"
#include "formats/wfdb/segment.h"

typedef struct {
    output_file *output; // NULL if the samples are not to be written.
    flac_writer *flac;
    int32_t waiting[MAX_GROUP_SAMPLES]; // For their group to fill.
    size_t waiting_count;
    byte_buffer bytes;
} file_writer;

typedef struct {
    const segment *part;
    file_writer *files;
    delay_line
        *delays;   // For each signal: the samples that its skew puts first. The caller's to fill.
    int32_t *last; // For each signal that is stored as differences.
    uint64_t next_frame;
    int32_t *staged; // One signal's step.
    int32_t *interleaved;
    arena memory;
} frames_out;

// Close it even on failure.
ecgz_status frames_out_open(frames_out *out, const segment *part, ecgz_error *error);

// Has a file's samples written from here on.
ecgz_status frames_out_attach(frames_out *out, size_t index, output_file *output,
                              ecgz_error *error);

// Takes the next frames, at most the segment's step_frames.
ecgz_status frames_out_write(frames_out *out, const frame_run *run, ecgz_error *error);

// Writes an attached file's last samples, with the bits that frames_in_leftover gave.
ecgz_status frames_out_finish(frames_out *out, size_t index, uint32_t leftover, ecgz_error *error);

void frames_out_close(frames_out *out);

#endif
