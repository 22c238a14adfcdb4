// What the paper's methods share: each track of a block is a stream of fields by itself.
#ifndef ECGZ_METHODS_PAPER_TRACKS_H
#define ECGZ_METHODS_PAPER_TRACKS_H

#include "base/arena.h"
#include "methods/method.h"
#include "methods/paper/fields.h"

// One track to decode.
typedef struct {
    const track *track;
    size_t index; // In the block.
    field_stream stream;
    arena memory; // Freed afterwards.
    int threads;
    block_report *report; // Never NULL.
    size_t reported_bits;
} track_reading;

// Fills the track's samples. A failure shows in the stream or in the arena.
typedef void track_decode(track_reading *reading);

ecgz_status decode_track(track_decode *decode, track_reading *reading, ecgz_error *error);
ecgz_status decode_tracks(track_decode *decode, const decode_job *job, byte_reader in,
                          ecgz_error *error);

// Counts the bits read since the last call as `part`.
void report_bits(track_reading *reading, block_part part);

// Rounds `count` values into the track's range, as its samples from `start` on.
void store_samples(const track *target, size_t start, const double *values, size_t count);

// One track to encode.
typedef struct {
    const track *track;
    const error_budget *budget;
    const ecgz_options *options;
    machine machine;
    progress_meter *progress;
    arena *memory; // Freed afterwards.
} track_job;

// Fills `out`, which is empty, with whole bytes.
typedef ecgz_status track_encode(const track_job *job, byte_buffer *out, ecgz_error *error);

ecgz_status encode_tracks(track_encode *encode, const encode_job *job, byte_buffer *out,
                          ecgz_error *error);

// The reverse of store_samples.
void load_samples(const track *source, size_t start, double *values, size_t count);

#endif
