// The code book of one lead: the mean shape of each class of beats. A shape is the sum of what the
// leads before predict, a rational function if it has one, and the sheet's own values.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_MEANS_H
#define ECGZ_METHODS_CODEBOOK_MODEL_MEANS_H

#include "methods/codebook/model/mix.h"
#include "methods/codebook/model/rational.h"
#include "methods/codebook/model/sheet.h"

typedef struct {
    sheet page; // A shape for every class, or none.
    mix blend;
    rational_shape *rationals; // One for every class, or NULL if none is rational.
    float *coefficients;       // Of all three parts together, from expand_means.
} class_means;

// `sibling` is the sheet of an earlier lead, or NULL.
void code_means(model_coder *coder, const frame *shared, size_t source_count, int near_step,
                const plane *sibling, class_means *self);

// Computes the coefficients and the shapes. False if memory runs out.
bool expand_means(const frame *shared, const mix_sources *sources, class_means *self,
                  arena *memory);

// Tells a report of the shapes of the track with index `track_index`.
void report_means(const frame *shared, const class_means *self, size_t track_index,
                  block_report *report);

#endif
