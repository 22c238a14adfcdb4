// From a lead's model to its samples. The encoder measures its error with these same functions.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_PAINT_H
#define ECGZ_METHODS_CODEBOOK_MODEL_PAINT_H

#include "methods/codebook/model/lead.h"

enum {
    PAINT_MEANS = 1,
    PAINT_MODES = 2,
    PAINT_TONES = 4,
    PAINT_VARIATION = PAINT_MODES | PAINT_TONES,
    PAINT_ALL = PAINT_MEANS | PAINT_VARIATION,
};

// Paints stretches of one lead, from its start to its end.
typedef struct {
    const frame *shared;
    const lead *source;
    int parts;
    float *beat;                // Room for one shape, from new_shapes.
    size_t next;                // The first beat that may reach into the next stretch.
    size_t passed[MAX_CLASSES]; // The beats of each class before it.
} painter;

// Adds the painter's parts to `target`, which starts at a multiple of TONE_STRETCH. A sample gets
// the same bits however the lead is cut into stretches.
void paint(painter *self, stretch target);

// Adds `parts` of a lead to a whole signal. False if memory runs out.
bool paint_whole(const frame *shared, const lead *source, int parts, float *signal, arena *memory);

// Adds `sign` times the mixes of leads[index] to a whole lead's coefficients.
void add_mixes(const frame *shared, const lead *leads, size_t index, float sign,
               float *coefficients);

// Multiplies the residual's values by their steps and adds the mixes. `coefficients` may be the
// values.
void residual_coefficients(const frame *shared, const lead *leads, size_t index,
                           float *coefficients);

// Turns the residual's coefficients into the variation's. `work` holds a whole signal. False if
// memory runs out.
bool add_variation(const frame *shared, const lead *source, float *work, float *coefficients);

// The limits of a lead's samples, less its offset.
sample_limits limits_of(const lead *source, const track *signal);

#endif
