// Least squares for a cubic spline with given knots. Its Gram matrix G is banded, and is factored
// as L D L^T in time proportional to the samples.
#ifndef ECGZ_METHODS_PAPER_SPLINE_FIT_H
#define ECGZ_METHODS_PAPER_SPLINE_FIT_H

#include "methods/paper/splines.h"

// Row i of a symmetric banded matrix, from its diagonal rightwards. The last place is outside the
// band of G, but is wanted of its inverse.
typedef double band_row[SPLINE_ORDER + 1];

typedef struct {
    spline curve;
    double *values;   // The curve's `length` samples.
    band_row *factor; // 1 / D on the diagonal, then L^T.
    band_row *inverse;
} spline_fit;

// For segments of up to `longest` samples. A failure shows in the arena.
spline_fit spline_fit_new(arena *owner, size_t longest);

// Takes a segment's samples, and the length of the curve. The caller sets the knots.
void spline_fit_load(spline_fit *fit, const track *signal, segment span);

// Sets the coefficients. The inner knots must be on samples from 2 to length - 3.
void spline_fit_solve(spline_fit *fit);

// Likewise, but as whole numbers of steps. Each makes up for the rounding of those after it.
void spline_fit_quantize(spline_fit *fit, double step);

// After spline_fit_solve: the squared error that the loss of each inner knot would add.
void spline_fit_weigh_knots(spline_fit *fit, double *weights);

#endif
