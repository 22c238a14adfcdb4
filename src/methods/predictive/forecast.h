// Codes tracks of cells one after another, each sample from its own past, the beat model, the hum
// and the tracks of the same length that came just before.
#ifndef ECGZ_METHODS_PREDICTIVE_FORECAST_H
#define ECGZ_METHODS_PREDICTIVE_FORECAST_H

#include "methods/predictive/beats.h"
#include "methods/predictive/hum.h"

enum {
    MAX_REFERENCE_QUADS = 3,
    MAX_NEIGHBOUR_QUADS = 2,
    MILESTONE_SAMPLES = 2048,
};

// The size of the model, which trades time for bytes. A quad is four inputs.
typedef struct {
    int history_quads;   // Of the track's own past: 1 to 8.
    int reference_quads; // Of the track before it: 0 to MAX_REFERENCE_QUADS.
    int neighbour_quads; // Of earlier tracks, one input each: 0 to MAX_NEIGHBOUR_QUADS.
    int patience;        // 0 to 7: the regression is solved every 16 << patience samples,
    int thinning;        // 0 to 3: and learns from one sample in 1 << thinning.
    int thrift;          // 0 to 3: as in a distribution.
    bool fits_beats;     // Each beat's height and timing are estimated as it passes.
    bool busy_banks;     // Steep stretches have regressions of their own.
} model_size;

typedef struct {
    const track *signal;
    int32_t *cells;                // The encoder only reads them; the decoder fills them.
    size_t wide_count;             // So many cells at the start are wider than the rest,
    float wide_ratio;              // by this factor, from 1 to 3.
    const beat_schedule *schedule; // NULL to do without.
    const tone_list *hum;
    bool has_follower; // The next track to be coded is of the same length.
} forecast_job;

// Told after every MILESTONE_SAMPLES of a track, and at its end. Returning false stops the coding.
typedef bool milestone(void *context, const range_coder *coder);

typedef struct forecaster forecaster;

// NULL if memory runs out. `memory` owns it, and all that it allocates later. `told` may be NULL.
forecaster *forecaster_new(const model_size *size, ecgz_simd simd, milestone *told, void *context,
                           arena *memory);

// Codes the next track in either direction. A milestone's refusal gives ECGZ_ERROR_CANCELLED.
ecgz_status forecast_track(forecaster *f, range_coder *coder, const forecast_job *job,
                           ecgz_error *error);

#endif
