#include "methods/paper/knot_removal.h"

// Knots further apart than this hardly change each other's weights, so they can go in one round.
enum {
    KNOT_REACH = 3
};

// The spline through all the samples has no knot on the first two or the last two.
enum {
    FIRST_KNOT = 2
};

void keep_knots(spline_fit *fit, const float *worth, double price)
{
    spline *curve = &fit->curve;
    curve->count = SPLINE_ORDER;
    for (size_t n = FIRST_KNOT; n + FIRST_KNOT < curve->length; n++)
        if (worth[n] > price)
            curve->knots[curve->count++] = (double)n;
    spline_clamp(curve);
}

// Of equal weights, the first that is out of reach of the last removal wins.
static bool is_lightest(const double *weights, size_t index, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        if (weights[i] < weights[index])
            return false;
    return true;
}

// Removes each knot that is the lightest within its reach. Its neighbours outlast it, so they are
// worth at least as much.
static void remove_lightest(spline *curve, const double *weights, float *worth)
{
    double *inner = curve->knots + SPLINE_ORDER;
    size_t count = curve->count - SPLINE_ORDER;
    for (size_t i = 0; i < count; i++) {
        size_t first = i - MIN(i, KNOT_REACH);
        size_t end = MIN(i + KNOT_REACH + 1, count);
        if (!is_lightest(weights, i, first, end))
            continue;
        float price = fmaxf(worth[(size_t)inner[i]], (float)weights[i]);
        for (size_t near = first; near < end; near++)
            worth[(size_t)inner[near]] = fmaxf(worth[(size_t)inner[near]], price);
        inner[i] = 0;
        i += KNOT_REACH;
    }
    curve->count = SPLINE_ORDER;
    for (size_t i = 0; i < count; i++)
        if (inner[i] > 0)
            curve->knots[curve->count++] = inner[i];
    spline_clamp(curve);
}

void rank_knots(spline_fit *fit, double *weights, float *worth)
{
    keep_knots(fit, worth, -INFINITY);
    while (fit->curve.count > SPLINE_ORDER) {
        spline_fit_solve(fit);
        spline_fit_weigh_knots(fit, weights);
        remove_lightest(&fit->curve, weights, worth);
    }
}
