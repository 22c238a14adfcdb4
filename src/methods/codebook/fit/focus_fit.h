// Chooses the focus that keeps a lead's error from heaping up.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_FOCUS_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_FOCUS_FIT_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/focus.h"

// Also divides the residual's `coefficients` by it. At `step` they are expected to be left with an
// error of `mean_square`.
focus fit_focus(const workshop *shop, float *coefficients, float step, double mean_square);

#endif
