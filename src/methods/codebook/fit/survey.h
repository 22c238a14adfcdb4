// A first look at a track, before any model is fitted.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_SURVEY_H
#define ECGZ_METHODS_CODEBOOK_FIT_SURVEY_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/tone.h"

enum {
    FEWEST_TRANSFORMED = 16 // Samples.
};

typedef struct {
    size_t index; // Of the track in the block.
    const track *signal;
    const error_budget *budget;
    int32_t offset;
    float step;       // About what it will be coded at.
    float plain_cost; // At that step, with no model.
    float peakiness;  // How far its steepest moments stand out, as QRS complexes do.
    // A rough fit of its tones. Beats are fitted without them, or they would line up on the hum.
    tone_list rough_tones;
} survey;

// Whether the budget is loose enough for a transform to beat prediction, and for floats to meet it.
bool suits_transform(const track *signal, const error_budget *budget);

// Fills in a survey that has its track.
void survey_track(const workshop *shop, survey *self);

// Adds the rough tones, and estimates anew without them. `signal` is room for a whole lead.
void survey_tones(const workshop *shop, survey *self, float *signal);

// Writes the samples, less the offset.
void load_signal(const survey *self, float *signal);

// Likewise, and less the rough tones.
void load_without_tones(const frame *shared, const survey *self, float *signal);

// The step for coefficients that have yet to be quantized, under both limits of the budget. The
// first part is the whole lead's, or a sketch of it.
float step_within(const workshop *shop, const survey *self, const float_span *parts,
                  size_t part_count);

#endif
