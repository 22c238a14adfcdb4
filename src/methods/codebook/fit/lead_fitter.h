// A lead while it is being fitted. The room's signal is what its parts so far leave of it.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_LEAD_FITTER_H
#define ECGZ_METHODS_CODEBOOK_FIT_LEAD_FITTER_H

#include "methods/codebook/fit/survey.h"
#include "methods/codebook/model/paint.h"

// Room for whole leads, which all the leads of a group use in turn.
typedef struct {
    float *signal;
    float *coefficients;
    float *painted;
    float *filtered; // From new_padded.
} lead_room;

typedef struct {
    const workshop *shop;
    const frame *shared;
    const lead_room *room;
    const survey *source;
    lead *leads;
    size_t index;
    lead *self;
    float saving; // About the bits that the means save.
    float step;   // The latest estimate; infinite if nothing more need be coded.
} lead_fitter;

// Whether memory has run out.
static inline bool is_stuck(const lead_fitter *fit)
{
    return fit->shop->memory->failed;
}

// Leaves `parts` of a lead, and nothing else, as the room's painted signal.
void paint_afresh(const lead_fitter *fit, const lead *source, int parts);

// Also takes them out of the room's signal.
void take_out(const lead_fitter *fit, const lead *source, int parts);

// Sets the room's coefficients from its signal.
void transform_rest(const lead_fitter *fit);

// A sketch of the room's signal, good until the next.
float_span sketch_rest(const lead_fitter *fit);

// Fits the mixes of the variation, and takes them out of the room's coefficients.
void take_out_mixes(const lead_fitter *fit);

// Estimates the step from the room's coefficients, and any of a sheet that share the budget.
void estimate_step(lead_fitter *fit, float_span sheet_rest);

#endif
