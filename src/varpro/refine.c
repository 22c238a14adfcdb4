#include "varpro/refine.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "varpro/hyperbolic.h"

// The damping is relative to a Jacobian whose columns have a norm of 1 at the most.
#define FIRST_DAMPING 1e-2
#define DAMPING_FALL 5.0
#define DAMPING_RISE 4.0
// Shares of the gain that the linear model promised.
#define POOR_GAIN 0.25
#define GOOD_GAIN 0.75

enum {
    MAX_RETREATS = 50 // Within one step. By then the step is below rounding.
};

struct refiner {
    const separable_model *model;
    const ecgz_fit_options *options;

    const least_squares *problem;
    size_t architecture;
    double *parameters;
    refinement outcome;
    double damping;
    double *scales; // The largest norm that each column of the Jacobian has had (More, 1978).

    double *residual;
    matrix jacobian; // Its columns are divided by the scales.
    double *system;  // The Jacobian over the damping, then the right-hand side.
    qr_factors qr;
    double *step; // Times the scales.
    double *trial;
};

refiner *refiner_new(arena *owner, const separable_model *model, const ecgz_fit_options *options,
                     size_t rows)
{
    refiner *self = arena_alloc(owner, 1, sizeof *self);
    if (!self)
        return NULL;
    size_t width = extent_of(model).parameters;
    *self = (refiner){.model = model, .options = options};
    self->scales = arena_alloc(owner, width, sizeof(double));
    self->residual = arena_alloc(owner, rows, sizeof(double));
    self->jacobian.values = arena_alloc(owner, width, rows * sizeof(double));
    self->system = arena_alloc(owner, width + 1, (rows + width) * sizeof(double));
    self->step = arena_alloc(owner, width, sizeof(double));
    self->trial = arena_alloc(owner, width, sizeof(double));
    qr_init(&self->qr, owner, width);
    return owner->failed ? NULL : self;
}

// Whether the error falls only outside the box, along this parameter.
static bool is_blocked(const refiner *self, size_t parameter)
{
    if (self->model->domain != ECGZ_DOMAIN_BOX)
        return false;
    const ecgz_architecture *form = &self->model->architectures[self->architecture];
    double slope =
        linear_dot(matrix_column(self->jacobian, parameter), self->residual, self->jacobian.rows);
    return slope > 0 ? self->parameters[parameter] <= form->lower[parameter]
                     : self->parameters[parameter] >= form->upper[parameter];
}

static void scale_jacobian(refiner *self)
{
    for (size_t j = 0; j < self->jacobian.columns; j++) {
        double *column = matrix_column(self->jacobian, j);
        double norm = linear_norm(column, self->jacobian.rows);
        self->scales[j] = MAX(self->scales[j], MAX(norm, DBL_MIN));
        double gain = is_blocked(self, j) ? 0 : 1 / self->scales[j];
        for (size_t i = 0; i < self->jacobian.rows; i++)
            column[i] *= gain;
    }
}

// The step s that makes |J s + r|^2 + damping |s|^2 least.
static void solve_step(refiner *self, double damping)
{
    size_t rows = self->jacobian.rows;
    size_t width = self->jacobian.columns;
    matrix system = {self->system, rows + width, width};
    memset(system.values, 0, system.rows * (width + 1) * sizeof(double));
    for (size_t j = 0; j < width; j++) {
        memcpy(matrix_column(system, j), matrix_column(self->jacobian, j), rows * sizeof(double));
        matrix_column(system, j)[rows + j] = sqrt(damping);
    }
    matrix side = {matrix_column(system, width), system.rows, 1};
    memcpy(side.values, self->residual, rows * sizeof(double));
    qr_factor(&self->qr, system);
    qr_rotate(&self->qr, side);
    qr_solve(&self->qr, side);
    for (size_t place = 0; place < width; place++)
        self->step[qr_source(&self->qr, place)] = place < self->qr.rank ? -side.values[place] : 0;
}

// The norm of the residual after the step, by the linear model.
static double promised_norm(refiner *self)
{
    double *sum = self->system;
    memcpy(sum, self->residual, self->jacobian.rows * sizeof *sum);
    for (size_t j = 0; j < self->jacobian.columns; j++)
        for (size_t i = 0; i < self->jacobian.rows; i++)
            sum[i] += self->step[j] * matrix_column(self->jacobian, j)[i];
    return linear_norm(sum, self->jacobian.rows);
}

// The norm of the residual after the step, which is cut short at the edge of the domain.
static double try_step(refiner *self)
{
    const ecgz_architecture *form = &self->model->architectures[self->architecture];
    double *trial = self->trial;
    for (size_t j = 0; j < form->parameter_count; j++)
        trial[j] = self->parameters[j] + self->step[j] / self->scales[j];
    if (!isfinite(linear_norm(trial, form->parameter_count)))
        return INFINITY;
    if (self->model->domain == ECGZ_DOMAIN_DISC) {
        for (size_t j = 0; j < form->parameter_count; j += 2)
            complex_store(trial + j, disc_limit(complex_load(trial + j), self->problem->reach));
    } else {
        for (size_t j = 0; j < form->parameter_count; j++)
            trial[j] = CLAMP(trial[j], form->lower[j], form->upper[j]);
    }
    self->outcome.evaluations++;
    return self->problem->norm(self->problem->context, self->architecture, trial);
}

// After each failure, Levenberg-Marquardt damps the step more and Gauss-Newton halves it.
static void propose_step(refiner *self, int retreats)
{
    if (self->options->refinement == ECGZ_REFINE_LEVENBERG_MARQUARDT) {
        self->damping *= retreats > 0 ? DAMPING_RISE : 1;
        solve_step(self, self->damping);
    } else if (retreats == 0) {
        solve_step(self, 0);
    } else {
        for (size_t j = 0; j < self->jacobian.columns; j++)
            self->step[j] /= 2;
    }
}

// Returns whether another step is worth taking.
static bool take_step(refiner *self, double tolerance)
{
    double norm = self->outcome.norm;
    double enough = tolerance * norm;
    for (int retreats = 0; retreats < MAX_RETREATS; retreats++) {
        propose_step(self, retreats);
        double promised = norm - promised_norm(self);
        double reached = try_step(self);
        if (reached < norm) {
            double gain = norm - reached;
            memcpy(self->parameters, self->trial, self->jacobian.columns * sizeof(double));
            self->outcome.norm = reached;
            if (gain > GOOD_GAIN * promised)
                self->damping = MAX(self->damping / DAMPING_FALL, DBL_MIN);
            else if (gain < POOR_GAIN * promised)
                self->damping *= 2;
            return MAX(gain, promised) > enough;
        }
        if (!(promised > enough))
            break;
    }
    return false;
}

refinement refine(refiner *self, const least_squares *problem, size_t architecture,
                  double *parameters, double tolerance)
{
    size_t width = self->model->architectures[architecture].parameter_count;
    self->outcome =
        (refinement){problem->norm(problem->context, architecture, parameters), false, 1};
    if (self->options->refinement == ECGZ_REFINE_NONE || isinf(self->outcome.norm))
        return self->outcome;
    self->problem = problem;
    self->architecture = architecture;
    self->parameters = parameters;
    self->damping = FIRST_DAMPING;
    self->jacobian.rows = problem->rows;
    self->jacobian.columns = width;
    memset(self->scales, 0, width * sizeof *self->scales);

    self->outcome.converged = width == 0;
    for (int step = 0; step < self->options->max_steps && !self->outcome.converged; step++) {
        if (!problem->linearize(problem->context, self->residual, self->jacobian))
            break;
        scale_jacobian(self);
        self->outcome.converged = !take_step(self, tolerance);
    }
    return self->outcome;
}
