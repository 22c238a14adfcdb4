// The residual of a projection is the system's Blaschke product B times the kernel's remainder G.
// Since |B| is 1 on the circle, G serves as the residual.
#include "varpro/mt_sketch.h"

#include <string.h>

#include "base/numbers.h"
#include "dsp/fft.h"
#include "varpro/hyperbolic.h"
#include "varpro/kernels.h"

// Of a forward difference in single precision, as a share of the way to the circle.
#define DIFFERENCE_STEP 5e-4

struct mt_sketch {
    const mt_space *space;
    mt_analysis *analysis;
    size_t bin_count;
    double scale;
    double bin_scale; // Brings the remainder's norm to that of the samples' residual.
    double reach;
    bool real_part_only;
    complex_number *remainder;
    mt_system system; // Of the last norm.
    double *residual; // Likewise.
};

mt_sketch *mt_sketch_new(arena *owner, const mt_space *space, const double *samples, size_t count,
                         double scale, ecgz_simd simd)
{
    size_t bin_count = analytic_bin_count(count);
    mt_sketch *sketch = arena_alloc(owner, 1, sizeof *sketch);
    mt_analysis *analysis = mt_analysis_new(owner, count, simd);
    complex_number *remainder = arena_alloc(owner, bin_count, sizeof *remainder);
    double *residual = arena_alloc(owner, bin_count, 2 * sizeof *residual);
    if (!sketch || !analysis || !remainder || !residual)
        return NULL;
    mt_analysis_load(analysis, samples, count);
    *sketch = (mt_sketch){.space = space,
                          .analysis = analysis,
                          .bin_count = bin_count,
                          .scale = scale,
                          .bin_scale = scale * sqrt((double)count / 2),
                          .reach = MIN(mt_analysis_reach(analysis), DISC_REACH),
                          .remainder = remainder,
                          .residual = residual};
    return sketch;
}

// The kernel cannot judge a pole that the samples do not resolve, so it sees that pole further in.
static mt_system system_at(const mt_sketch *sketch, size_t architecture, const double *poles)
{
    mt_system system = {.architecture = sketch->space->architectures[architecture]};
    for (size_t i = 0; i < system.architecture.pole_count; i++)
        system.poles[i] = disc_limit(complex_load(poles + 2 * i), sketch->reach);
    return system;
}

void mt_sketch_estimate(mt_sketch *sketch, swarm_trial *trials, size_t count)
{
    for (size_t first = 0; first < count; first += MT_LANES) {
        swarm_trial *batch = trials + first;
        size_t lanes = MIN(MT_LANES, count - first);
        mt_system systems[MT_LANES];
        double squared_errors[MT_LANES];
        for (size_t lane = 0; lane < lanes; lane++)
            systems[lane] = system_at(sketch, batch[lane].architecture, batch[lane].position);
        mt_analysis_project(sketch->analysis, systems, lanes, squared_errors);
        for (size_t lane = 0; lane < lanes; lane++)
            batch[lane].cost = sketch->scale * sqrt(squared_errors[lane]);
    }
}

// Let u be the direction of B(0). The real part of u G_0 is an error in the mean, which in the
// samples counts double less what the system can take back: a factor 2 / (2 - |B(0)|^2). The
// imaginary part is what a free imaginary constant would remove.
static complex_number error_of_first_bin(const mt_system *system, complex_number bin)
{
    double energy = 1;
    for (size_t i = 0; i < system->architecture.pole_count; i++) {
        complex_number pole = system->poles[i];
        double radius = complex_magnitude(pole);
        complex_number direction = {1, 0};
        if (radius > DBL_MIN)
            direction = complex_scale(-1 / radius, pole);
        for (size_t left = system->architecture.multiplicity[i]; left > 0; left--) {
            bin = complex_multiply(bin, direction);
            energy *= radius * radius;
        }
    }
    return (complex_number){bin.re * sqrt(2 / (2 - energy)), bin.im};
}

static void read_residual(mt_sketch *sketch, const mt_system *system, size_t lane, double *residual)
{
    complex_number *bins = sketch->remainder;
    mt_analysis_remainder(sketch->analysis, lane, bins);
    bins[0] = error_of_first_bin(system, bins[0]);
    if (sketch->real_part_only)
        bins[0].im = 0;
    for (size_t k = 0; k < sketch->bin_count; k++)
        complex_store(residual + 2 * k, complex_scale(sketch->bin_scale, bins[k]));
}

static double residual_norm(void *context, size_t architecture, const double *parameters)
{
    mt_sketch *sketch = context;
    sketch->system = system_at(sketch, architecture, parameters);
    double squared_error;
    mt_analysis_project(sketch->analysis, &sketch->system, 1, &squared_error);
    read_residual(sketch, &sketch->system, 0, sketch->residual);
    return linear_norm(sketch->residual, 2 * sketch->bin_count);
}

// Each lane moves one parameter.
static bool linearize(void *context, double *residual, matrix jacobian)
{
    _Static_assert(2 * MT_MAX_POLES <= MT_LANES, "every parameter needs a lane");
    mt_sketch *sketch = context;
    mt_system systems[MT_LANES] = {0};
    double steps[MT_LANES];
    for (size_t j = 0; j < jacobian.columns; j++) {
        systems[j] = sketch->system;
        complex_number *pole = &systems[j].poles[j / 2];
        steps[j] = DIFFERENCE_STEP * (1 - complex_energy(*pole));
        *(j % 2 ? &pole->im : &pole->re) += steps[j];
    }
    double squared_errors[MT_LANES];
    mt_analysis_project(sketch->analysis, systems, jacobian.columns, squared_errors);
    memcpy(residual, sketch->residual, jacobian.rows * sizeof *residual);
    for (size_t j = 0; j < jacobian.columns; j++) {
        double *column = matrix_column(jacobian, j);
        read_residual(sketch, &systems[j], j, column);
        for (size_t i = 0; i < jacobian.rows; i++)
            column[i] = (column[i] - residual[i]) * (1 / steps[j]);
    }
    return isfinite(linear_norm(jacobian.values, jacobian.rows * jacobian.columns));
}

least_squares mt_sketch_problem(mt_sketch *sketch, bool real_part_only)
{
    sketch->real_part_only = real_part_only;
    return (least_squares){residual_norm, linearize, sketch, 2 * sketch->bin_count, sketch->reach};
}
