// Iterative knot removal, after Karczewicz and Gabbouj (section II-C1).
#ifndef ECGZ_METHODS_PAPER_KNOT_REMOVAL_H
#define ECGZ_METHODS_PAPER_KNOT_REMOVAL_H

#include "methods/paper/spline_fit.h"

// Starts from the spline that passes through the loaded samples, and removes its knots, the least
// significant first, until none is left. `worth`, one for each sample and zero before, gets the
// squared error at which a knot there goes. `weights` is room for one value a sample.
void rank_knots(spline_fit *fit, double *weights, float *worth);

// Gives the fit the knots that are worth more than `price`.
void keep_knots(spline_fit *fit, const float *worth, double price);

#endif
