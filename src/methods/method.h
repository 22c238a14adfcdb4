// What a compression method is: one block of samples to bytes and back.
//
// Methods see plain signals. Gaps, constant signals, targets in users' units and the check of the
// result are the block coder's job (block.h).
#ifndef ECGZ_METHODS_METHOD_H
#define ECGZ_METHODS_METHOD_H

#include <ecgz/options.h>

#include "base/bytes.h"
#include "base/cpu.h"
#include "base/error.h"
#include "base/progress.h"

enum {
    MAX_TRACK_SAMPLES = 1 << 24
};

// One signal's part of a block. A decoder is given all but the samples' values.
typedef struct {
    int32_t *samples; // The encoder only reads them; the decoder fills them.
    size_t count;     // 1 to MAX_TRACK_SAMPLES.
    double rate;      // In Hz, finite; 0 if unknown, and then there are no beats to look for.
    int32_t low;      // Every sample, original or restored, is within low and high.
    int32_t high;
} track;

// The error allowed in one track, on the restored integers.
typedef struct {
    double squared_sum; // Over the samples that count; INFINITY for no limit.
    double largest;     // A whole number of steps; INFINITY for no limit.
    // Nonzero for each sample that only fills a gap and does not count; NULL if all count.
    const uint8_t *ignored;
} error_budget;

static inline bool budget_is_exact(const error_budget *budget)
{
    return budget->squared_sum < 1 || budget->largest < 1;
}

// Where a block's bytes went.
typedef enum {
    PART_BEATS,       // Times, lengths and classes.
    PART_SHAPES,      // The code book, or the average beat.
    PART_WEIGHTS,     // Each beat's own parameters and coefficients.
    PART_RESIDUAL,    // Transform coefficients of what the beats leave.
    PART_SAMPLES,     // Samples coded by prediction.
    PART_CORRECTIONS, // Single samples brought within the largest error.
    PART_GAPS,        // Where the invalid samples are.
    PART_COUNT,
} block_part;

// A shape of a code book, lent for the length of a call.
typedef struct {
    size_t track;
    size_t beat_count; // Beats that use it.
    const float *values;
    size_t length;
    size_t anchor;           // The index of the QRS complex.
    size_t pole_count;       // 0 unless the shape is rational.
    const double *poles;     // Inverse poles: real and imaginary parts in turn.
    const int *multiplicity; // For each pole.
} shape_view;

// What a decoder tells of a block when asked. It adds to the counts, from one thread at a time.
typedef struct {
    double bits[PART_COUNT];
    size_t beat_count;
    size_t shape_count;
    size_t rational_shape_count;
    void (*on_shape)(void *context, const shape_view *shape); // May be NULL.
    void *context;
} block_report;

typedef struct {
    const track *tracks; // They span the same time, but may differ in rate.
    const error_budget *budgets;
    size_t track_count; // At least 1.
    const ecgz_options *options;
    machine machine;
    progress_meter *progress; // A slow method adds each sample to it, once. May be NULL.
} encode_job;

typedef struct {
    const track *tracks;
    size_t track_count;
    machine machine;
    block_report *report; // May be NULL.
} decode_job;

// Appends the block to `out`: the same bytes for any thread count. The codebook method always
// meets its budgets. Another may miss them, and the block coder then adds a residual layer.
typedef ecgz_status method_encode(const encode_job *job, byte_buffer *out, ecgz_error *error);

// Decodes exactly the bytes that the encoder appended, to the same samples on every platform.
// Any other bytes give ECGZ_ERROR_DAMAGED, ECGZ_ERROR_UNSUPPORTED for a later format's code, or
// samples within range, in time and memory proportional to the sample count.
typedef ecgz_status method_decode(const decode_job *job, byte_reader in, ecgz_error *error);

#endif
