// Finds the modes of one class of beats, one after another, by factor analysis.
//
// Each beat is a row of wavelet coefficients, in steps. The residual's coder treats coefficients as
// independent, so a mode pays for what they have in common, and not for one that is merely large.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_MODE_SEARCH_H
#define ECGZ_METHODS_CODEBOOK_FIT_MODE_SEARCH_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/modes.h"

typedef struct mode_search mode_search;

// Borrows `count` rows of a window's length, and takes each mode out of them. NULL if memory
// runs out.
mode_search *mode_search_new(const workshop *shop, float *rows, size_t count, arena *memory);

// Finds the next mode: its weights, which the workshop's memory owns, and its `shape`
// as a row. False if it does not pay.
bool find_mode(mode_search *self, const plane *sibling, mode *found, float *shape);

// Fits a mode again, now that the later ones are out of the way.
void refit_mode(mode_search *self, const plane *sibling, mode *found, float *shape);

// The usual mean square of what is left in the rows.
float leftover_noise(const mode_search *self);

#endif
