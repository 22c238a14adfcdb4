// A predictive block's syntax, written once for both directions. docs/format/predictive.md
// describes it.
#ifndef ECGZ_METHODS_PREDICTIVE_STREAM_H
#define ECGZ_METHODS_PREDICTIVE_STREAM_H

#include "methods/predictive/alphabet.h"
#include "methods/predictive/derived.h"
#include "methods/predictive/forecast.h"
#include "methods/predictive/lattice.h"

// How one track is coded.
typedef struct {
    size_t source; // Its index in the job.
    bool is_derived;
    derivation sum;
    alphabet letters; // If it has any, they take the lattice's place.
    lattice grid;
    tone_list hum;
    bool follows_beats;
    int32_t *cells;
} track_plan;

// The encoder fills all of it, with restored samples in the tracks. The decoder starts from
// plan_start.
typedef struct {
    track *tracks; // In the order of coding: longest first, and none that is empty.
    track_plan *plans;
    size_t count;
    model_size size;
    beat_schedule schedule;
} block_plan;

typedef struct {
    ecgz_simd simd;
    block_report *report; // May be NULL.
    milestone *told;      // May be NULL.
    void *context;
} stream_settings;

// Puts the tracks in order and clears their plans, which belong to `memory`.
ecgz_status plan_start(block_plan *plan, const track *tracks, size_t track_count, arena *memory,
                       ecgz_error *error);

// How many tracks just before `index` have its length, up to FURTHEST_SOURCE.
size_t plan_earlier_peers(const block_plan *plan, size_t index);

// Codes the block. A decoder fills the tracks' samples.
ecgz_status code_stream(range_coder *coder, block_plan *plan, const stream_settings *settings,
                        ecgz_error *error);

#endif
