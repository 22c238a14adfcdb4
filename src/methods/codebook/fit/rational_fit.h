// Gives a shape a rational function where that is cheaper than wavelets alone. MDHPSO picks the
// poles and the order under the paper's Eq. 10, with bits as the penalty.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_RATIONAL_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_RATIONAL_FIT_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/means.h"

// `stored` holds the shapes of a sheet whose step is set. Takes out of them what becomes rational.
void fit_rationals(const workshop *shop, float *stored, class_means *means);

#endif
