#include "formats/text/lattice.h"

#include <math.h>

#include "base/numbers.h"

enum {
    MAX_STEPS_IN_LEAST_GAP = 12,
    SLOPE_SEARCH_ROUNDS = 60,
};

static const double LEAST_STEP_IN_TOLERANCES = 3.8;
static const double MAX_INDEX = 0x1p40;

static double gap_before(const lattice_point *points, size_t i)
{
    return points[i].real - points[i - 1].real;
}

// The mean of the gaps that are the least but for rounding; 0 if all points are one.
static double least_gap(const lattice_point *points, size_t count, double tolerance)
{
    double least = INFINITY, sum = 0, members = 0;
    for (size_t i = 1; i < count; i++)
        if (gap_before(points, i) > 2 * tolerance)
            least = MIN(least, gap_before(points, i));
    for (size_t i = 1; i < count; i++) {
        double gap = gap_before(points, i);
        if (gap >= least && gap <= least + 2 * tolerance) {
            sum += gap;
            members++;
        }
    }
    return members > 0 ? sum / members : 0;
}

// Counts the steps in ever wider gaps, each round with the better step that the last one gave.
static bool assign_indices(lattice_point *points, size_t count, double tolerance, double *step,
                           double widest)
{
    double range = points[count - 1].real - points[0].real;
    if (range / *step > MAX_INDEX)
        return false;
    for (bool has_all = false; !has_all; widest *= 2) {
        double length = 0, steps = 0;
        has_all = true;
        for (size_t i = 1; i < count; i++) {
            double gap = gap_before(points, i), whole = round(gap / *step);
            if (gap > widest) {
                has_all = false;
                continue;
            }
            if (fabs(gap - whole * *step) > 2 * tolerance * (1 + whole))
                return false;
            length += gap;
            steps += whole;
        }
        if (steps == 0)
            return false;
        *step = length / steps;
    }
    points[0].index = 0;
    for (size_t i = 1; i < count; i++)
        points[i].index = points[i - 1].index + llround(gap_before(points, i) / *step);
    return true;
}

// The band around a line of some slope that holds all points.
typedef struct {
    double below;
    double above;
    bool wants_steeper;
} band;

static band band_at(const lattice_point *points, size_t count, double slope)
{
    band around = {0};
    size_t lowest = 0, highest = 0;
    for (size_t i = 1; i < count; i++) {
        double residual = points[i].real - points[0].real - slope * (double)points[i].index;
        if (residual < around.below) {
            around.below = residual;
            lowest = i;
        } else if (residual > around.above) {
            around.above = residual;
            highest = i;
        }
    }
    around.wants_steeper = highest > lowest;
    return around;
}

// Fits the line with the narrowest band, since least squares would leave some points to round the
// wrong way. The band's width is convex in the slope.
static bool fit_line(const lattice_point *points, size_t count, double tolerance, lattice *line)
{
    double length = (double)points[count - 1].index;
    double low = (points[count - 1].real - points[0].real - 2 * tolerance) / length;
    double high = low + 4 * tolerance / length;
    band around = {0};
    for (int i = 0; i < SLOPE_SEARCH_ROUNDS && (i == 0 || high - low > high * 0x1p-52); i++) {
        line->step = (low + high) / 2;
        around = band_at(points, count, line->step);
        *(around.wants_steeper ? &low : &high) = line->step;
    }
    line->start = points[0].real + (around.below + around.above) / 2;
    return around.above - around.below <= 2 * tolerance;
}

bool lattice_find(lattice_point *points, size_t count, double tolerance, lattice *found)
{
    double gap = least_gap(points, count, tolerance);
    // Among few points of a fine lattice, even the nearest two may be several steps apart.
    for (int steps = 1; steps <= MAX_STEPS_IN_LEAST_GAP; steps++) {
        double step = gap / steps;
        if (!(step >= LEAST_STEP_IN_TOLERANCES * tolerance && step > 0))
            return false;
        if (assign_indices(points, count, tolerance, &step, 2 * gap) &&
            points[count - 1].index > 0 && fit_line(points, count, tolerance, found))
            return true;
    }
    return false;
}
