// Finds a group's beats, their classes and their window.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_RHYTHM_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_RHYTHM_FIT_H

#include "methods/codebook/fit/survey.h"

// Fills the rhythm of the workshop's frame; it stays empty if no beats repeat. `work` is room for
// a whole lead.
void fit_rhythm(const workshop *shop, const survey *surveys, size_t lead_count, float *work);

#endif
