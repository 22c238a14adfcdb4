// One signal as the codebook method stores it:
//
//     offset + means + modes + tones + inverse wavelet transform of (residual + mixes)
//
// rounded, and then corrected. A lead's variation is all of that but the offset and the means.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_LEAD_H
#define ECGZ_METHODS_CODEBOOK_MODEL_LEAD_H

#include "methods/codebook/model/corrections.h"
#include "methods/codebook/model/focus.h"
#include "methods/codebook/model/means.h"
#include "methods/codebook/model/modes.h"
#include "methods/codebook/model/tone.h"

enum {
    STEP_FRACTION_BITS = 4,
    STEP_FRACTIONS = 1 << STEP_FRACTION_BITS,
    MAX_SWING = 1 << 22 // Of the samples around the offset. Floats are exact enough for this.
};

typedef struct {
    size_t track; // Its index in the block.
    int32_t offset;
    int step_code;
    int step_fraction; // In 1 / STEP_FRACTIONS of a code.
    class_means means;
    class_modes modes;
    tone_list tones;
    mix blends[MIX_ZONES]; // Of the variations of the leads before.
    plane residual;
    focus finer;
    corrections fixes;
    // The wavelet coefficients of the variation, where a later lead may need them.
    float *variation;
} lead;

static inline float residual_step(const lead *self)
{
    int fractions = self->step_code * STEP_FRACTIONS + self->step_fraction;
    return rough_exp2((float)fractions / (STEPS_PER_OCTAVE * STEP_FRACTIONS));
}

// The zones' mixes are coded from that of the QRS complex outwards, each against the one before.
static const int ZONE_ORDER[MIX_ZONES] = {2, 3, 1, 0};

static inline const mix *likely_blend(const lead *self, int zone)
{
    return zone == 2 ? &self->means.blend : &self->blends[zone < 2 ? zone + 1 : 2];
}

// What a lead is coded against.
typedef struct {
    size_t source_count;
    int step_code;
    const plane *means;    // May be NULL.
    const plane *residual; // Likewise.
} lead_context;

#define FIRST_CONTEXT ((lead_context){.step_code = 3 * STEPS_PER_OCTAVE})

// Updates `context` for the lead after `self`.
void pass_context(const lead *self, lead_context *context);

void code_residual(model_coder *coder, const frame *shared, const lead_context *context,
                   plane *residual);

void code_lead(model_coder *coder, const frame *shared, const lead_context *context, lead *self);

// The means and the variations of the leads before leads[index].
mix_sources mean_sources(const lead *leads, size_t index);
mix_sources variation_sources(const lead *leads, size_t index);

#endif
