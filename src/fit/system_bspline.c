// Cubic B-splines with free inner knots. The knots may come in any order, so they live in a box.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "fit/system.h"
#include "varpro/bspline.h"
#include "varpro/linear.h"

#define DEFAULT_ORDERS "8;12;16;20;24;28;32"
// Keeps the normal equations solvable when knots crowd between two samples.
#define RIDGE 1e-9
// The density of first knots on a straight stretch, on the scale of the square root of a bend.
#define LEAST_DENSITY 1e-3

enum {
    DEGREE = 3,
    SPAN = DEGREE + 1, // The splines that overlap at a sample.
};

typedef struct {
    const fit_system *system;
    double end;    // The last knot.
    double *knots; // The sorted inner ones, with SPAN at each end.
    double *bands; // Of the Gram matrix.
    double *overlaps;
    double *coefficients;
} spline_context;

// An insertion sort: knots are few, and while they are refined nearly in order.
static void sort_values(double *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        double value = values[i];
        size_t place = i;
        for (; place > 0 && values[place - 1] > value; place--)
            values[place] = values[place - 1];
        values[place] = value;
    }
}

static void sort_knots(void *context, size_t architecture, double *inner)
{
    const spline_context *spline = context;
    sort_values(inner, spline->system->architectures[architecture].parameter_count);
}

static void lay_knots(const spline_context *spline, const double *inner, size_t count)
{
    memcpy(spline->knots + SPAN, inner, count * sizeof *inner);
    sort_values(spline->knots + SPAN, count);
    for (size_t i = 0; i < SPAN; i++)
        spline->knots[SPAN + count + i] = spline->end;
}

// Writes the splines that do not vanish at a sample, and moves `first` on to the first of them.
static inline void splines_at(const spline_context *spline, size_t sample, size_t *first,
                              double values[SPAN])
{
    const double *knots = spline->knots + DEGREE;
    double t = (double)sample;
    while (knots[*first + 1] <= t && knots[*first + 1] < spline->end)
        ++*first;
    bspline_values(knots + *first, DEGREE, t, values);
}

static bool fill_basis(void *context, const ecgz_basis *basis)
{
    lay_knots(context, basis->parameters, basis->parameter_count);
    for (size_t n = 0, first = 0; n < basis->sample_count; n++) {
        double values[SPAN];
        splines_at(context, n, &first, values);
        for (size_t j = 0; j < SPAN; j++)
            basis->functions[(first + j) * basis->sample_count + n] = values[j];
    }
    return true;
}

// By the normal equations, which are banded.
static double residual_norm(const spline_context *spline, const swarm_trial *trial)
{
    const double *samples = spline->system->unit_samples;
    size_t sample_count = spline->system->model.sample_count;
    size_t count = spline->system->architectures[trial->architecture].function_count;
    lay_knots(spline, trial->position, count - SPAN);
    memset(spline->overlaps, 0, count * sizeof(double));
    for (size_t i = 0; i < count * SPAN; i++)
        spline->bands[i] = i % SPAN == 0 ? RIDGE : 0;
    for (size_t n = 0, first = 0; n < sample_count; n++) {
        double values[SPAN];
        splines_at(spline, n, &first, values);
        for (size_t j = 0; j < SPAN; j++) {
            spline->overlaps[first + j] += values[j] * samples[n];
            for (size_t below = 0; j + below < SPAN; below++)
                spline->bands[(first + j) * SPAN + below] += values[j] * values[j + below];
        }
    }
    memcpy(spline->coefficients, spline->overlaps, count * sizeof(double));
    if (!linear_solve_banded((matrix){spline->bands, SPAN, count}, spline->coefficients))
        return INFINITY;
    double missed = linear_dot(samples, samples, sample_count) -
                    linear_dot(spline->coefficients, spline->overlaps, count);
    return spline->system->peak * sqrt(MAX(missed, 0));
}

static void estimate(void *context, swarm_trial *trials, size_t count)
{
    for (size_t k = 0; k < count; k++)
        trials[k].cost = residual_norm(context, &trials[k]);
}

// The second difference is taken two samples wide, which quiets the noise.
static double knot_density(const fit_system *system, size_t n)
{
    const double *at = system->unit_samples + n;
    bool inside = n >= 2 && n + 2 < system->model.sample_count;
    return LEAST_DENSITY + (inside ? sqrt(fabs(at[-2] - 2 * at[0] + at[2])) : 0);
}

// Crowds the knots where the samples bend. From evenly spaced knots, refinement seldom gets far:
// Jupp's "lethargy".
static void place_first_knots(const fit_system *system, double *inner, size_t count)
{
    size_t intervals = system->model.sample_count - 1;
    double total = 0;
    for (size_t n = 0; n < intervals; n++)
        total += knot_density(system, n);
    double passed = 0;
    for (size_t n = 0, placed = 0; n < intervals; n++) {
        double density = knot_density(system, n);
        for (; placed < count; placed++) {
            double ahead = total * (double)(placed + 1) / (double)(count + 1) - passed;
            if (ahead > density)
                break;
            inner[placed] = (double)n + ahead / density;
        }
        passed += density;
    }
}

ecgz_status build_bspline_system(arena *owner, const char *orders, fit_system *system,
                                 ecgz_error *error)
{
    TRY(system_read_orders(owner, orders ? orders : DEFAULT_ORDERS, SPAN, system, error));
    size_t most = extent_of(&system->model).functions;
    spline_context *spline = arena_alloc(owner, 1, sizeof *spline);
    double *lower = arena_alloc(owner, most, sizeof *lower);
    double *upper = arena_alloc(owner, most, sizeof *upper);
    if (!spline || !lower || !upper)
        return FAIL_MEMORY(error);
    *spline = (spline_context){.system = system,
                               .end = (double)MAX(system->model.sample_count - 1, 1),
                               .knots = arena_alloc(owner, most + SPAN, sizeof(double)),
                               .bands = arena_alloc(owner, most * SPAN, sizeof(double)),
                               .overlaps = arena_alloc(owner, most, sizeof(double)),
                               .coefficients = arena_alloc(owner, most, sizeof(double))};
    for (size_t i = 0; i < most; i++)
        upper[i] = spline->end;
    for (size_t d = 0; d < system->model.architecture_count; d++) {
        ecgz_architecture *form = &system->architectures[d];
        form->parameter_count = form->function_count - SPAN;
        double *start = arena_alloc(owner, form->parameter_count, sizeof *start);
        if (!start)
            return FAIL_MEMORY(error);
        place_first_knots(system, start, form->parameter_count);
        form->lower = lower;
        form->upper = upper;
        form->start = start;
    }
    system->model.basis = fill_basis;
    system->model.estimate = estimate;
    system->model.context = spline;
    system->tidy = sort_knots;
    return owner->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}
