#include "varpro/projection.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "varpro/kernels.h"

// The cube root of DBL_EPSILON balances a central difference's two errors.
#define DIFFERENCE_STEP 6e-6
// A parameter nearer to 0 than this share of its range is differenced as if it were that large.
#define LEAST_MAGNITUDE 1e-4

// The system's matrices have a column for each function, and then one for the fixed term.
struct projector {
    const separable_model *model;
    bool cancelled;

    size_t architecture;
    double *parameters;
    matrix basis;   // With weights and scaled, then factored. Its last column is the target.
    double *scales; // What each function was divided by; 0 for one that vanishes.
    qr_factors qr;

    matrix slope; // A derivative of the system.
    double *spare_system;
    double *coefficients;
    double *weighted_residual;
    double *by_place; // A value for each column of R.
};

projector *projector_new(arena *owner, const separable_model *model)
{
    projector *self = arena_alloc(owner, 1, sizeof *self);
    if (!self)
        return NULL;
    model_extent most = extent_of(model);
    size_t column_bytes = model->sample_count * sizeof(double);
    self->model = model;
    self->parameters = arena_alloc(owner, most.parameters, sizeof(double));
    self->basis.values = arena_alloc(owner, most.functions + 1, column_bytes);
    self->slope.values = arena_alloc(owner, most.functions + 1, column_bytes);
    self->spare_system =
        arena_alloc(owner, model->derivative ? 0 : most.functions + 1, column_bytes);
    self->weighted_residual = arena_alloc(owner, 1, column_bytes);
    self->scales = arena_alloc(owner, most.functions, sizeof(double));
    self->coefficients = arena_alloc(owner, most.functions, sizeof(double));
    self->by_place = arena_alloc(owner, most.functions, sizeof(double));
    qr_init(&self->qr, owner, MAX(most.functions, most.parameters));
    return owner->failed ? NULL : self;
}

bool projector_cancelled(const projector *self)
{
    return self->cancelled;
}

static size_t function_count(const projector *self)
{
    return self->basis.columns - 1;
}

static double weight_at(const separable_model *model, size_t sample)
{
    return model->weights ? model->weights[sample] : 1;
}

// Zeroes `values`, and describes them for a callback.
static ecgz_basis blank_system(const projector *self, double *values)
{
    size_t rows = self->basis.rows;
    memset(values, 0, rows * self->basis.columns * sizeof *values);
    return (ecgz_basis){
        .architecture = self->architecture,
        .parameter_count = self->model->architectures[self->architecture].parameter_count,
        .parameters = self->parameters,
        .sample_count = rows,
        .function_count = function_count(self),
        .functions = values,
        .fixed = values + rows * function_count(self),
    };
}

// False if the system is not finite.
static bool fill_system(projector *self, double *values)
{
    ecgz_basis basis = blank_system(self, values);
    self->cancelled = self->cancelled || !self->model->basis(self->model->context, &basis);
    return !self->cancelled &&
           isfinite(linear_norm(values, self->basis.rows * self->basis.columns));
}

// Puts the samples less the fixed term in the last column, and applies the weights to all.
static void form_target(projector *self)
{
    const separable_model *model = self->model;
    double *target = matrix_column(self->basis, function_count(self));
    for (size_t i = 0; i < model->sample_count; i++)
        target[i] = weight_at(model, i) != 0 ? model->samples[i] - target[i] : 0;
    for (size_t j = 0; model->weights && j < self->basis.columns; j++)
        for (size_t i = 0; i < model->sample_count; i++)
            matrix_column(self->basis, j)[i] *= model->weights[i];
}

// With every function of norm 1, the rank does not depend on their units. One that is no more than
// the rounding error of the largest, such as sin(pi i), stays nothing. False if a norm overflows.
static bool scale_functions(projector *self)
{
    size_t rows = self->basis.rows;
    double largest = 0;
    for (size_t j = 0; j < function_count(self); j++) {
        self->scales[j] = linear_norm(matrix_column(self->basis, j), rows);
        if (!isfinite(self->scales[j]))
            return false;
        largest = MAX(largest, self->scales[j]);
    }
    double noise = MAX(DBL_EPSILON * (double)rows * largest, DBL_MIN);
    for (size_t j = 0; j < function_count(self); j++) {
        self->scales[j] = self->scales[j] > noise ? self->scales[j] : 0;
        double gain = self->scales[j] > 0 ? 1 / self->scales[j] : 0;
        for (size_t i = 0; i < rows; i++)
            matrix_column(self->basis, j)[i] *= gain;
    }
    return true;
}

// Rotated, so that its first `rank` values are what the functions span, and the rest the residual.
static double *target_of(const projector *self)
{
    return matrix_column(self->basis, function_count(self));
}

double project(projector *self, size_t architecture, const double *parameters)
{
    const ecgz_architecture *form = &self->model->architectures[architecture];
    size_t rows = self->model->sample_count;
    self->architecture = architecture;
    memcpy(self->parameters, parameters, form->parameter_count * sizeof *parameters);
    self->basis.rows = self->slope.rows = rows;
    self->basis.columns = self->slope.columns = form->function_count + 1;
    if (!fill_system(self, self->basis.values))
        return INFINITY;
    form_target(self);
    if (!scale_functions(self))
        return INFINITY;
    qr_factor(&self->qr, (matrix){self->basis.values, rows, form->function_count});
    qr_rotate(&self->qr, (matrix){target_of(self), rows, 1});
    double norm = linear_norm(target_of(self) + self->qr.rank, rows - self->qr.rank);
    return isfinite(norm) ? norm : INFINITY;
}

// Writes the sum of the system's functions, each times its coefficient, and the fixed term.
static void combine(matrix system, const double *coefficients, double *restrict sum)
{
    memcpy(sum, matrix_column(system, system.columns - 1), system.rows * sizeof *sum);
    for (size_t j = 0; j + 1 < system.columns; j++)
        for (size_t i = 0; i < system.rows; i++)
            sum[i] += coefficients[j] * matrix_column(system, j)[i];
}

// Functions past the rank get 0.
static void find_basic_coefficients(projector *self, double *coefficients)
{
    memcpy(self->by_place, target_of(self), self->qr.rank * sizeof(double));
    qr_solve(&self->qr, (matrix){self->by_place, function_count(self), 1});
    for (size_t place = 0; place < function_count(self); place++) {
        size_t j = qr_source(&self->qr, place);
        coefficients[j] = place < self->qr.rank ? self->by_place[place] / self->scales[j] : 0;
    }
}

static double difference_step(const projector *self, size_t parameter)
{
    const ecgz_architecture *form = &self->model->architectures[self->architecture];
    if (self->model->domain == ECGZ_DOMAIN_DISC)
        return DIFFERENCE_STEP;
    double range = form->upper[parameter] - form->lower[parameter];
    if (form->start && form->start[parameter] != 0)
        range = MIN(range, fabs(form->start[parameter]));
    double least = LEAST_MAGNITUDE * (isfinite(range) ? range : 1);
    return DIFFERENCE_STEP * MAX(fabs(self->parameters[parameter]), least);
}

// Fills the system with one parameter moved by up to `step`, and returns the value that it had
// there. At a bound, or where the system is not finite, it stays where it is.
static double fill_beside(projector *self, size_t parameter, double step, double *values)
{
    const ecgz_architecture *form = &self->model->architectures[self->architecture];
    double here = self->parameters[parameter];
    double there = here + step;
    if (self->model->domain == ECGZ_DOMAIN_BOX)
        there = CLAMP(there, form->lower[parameter], form->upper[parameter]);
    self->parameters[parameter] = there;
    bool finite = fill_system(self, values);
    self->parameters[parameter] = here;
    if (!finite)
        fill_system(self, values);
    return finite ? there : here;
}

static void fill_slope(projector *self, size_t parameter)
{
    const separable_model *model = self->model;
    double *slope = self->slope.values;
    if (model->derivative) {
        ecgz_basis basis = blank_system(self, slope);
        self->cancelled = self->cancelled || !model->derivative(model->context, &basis, parameter);
        return;
    }
    double step = difference_step(self, parameter);
    double above = fill_beside(self, parameter, step, slope);
    double below = fill_beside(self, parameter, -step, self->spare_system);
    double gain = above > below ? 1 / (above - below) : 0;
    for (size_t i = 0; i < self->slope.rows * self->slope.columns; i++)
        slope[i] = gain * (slope[i] - self->spare_system[i]);
}

// With D the derivative of the system, c the coefficients and r the residual, the derivative of r
// is -(I - P) D c - transpose(pseudo-inverse) transpose(D) r. Rotated, the first term fills the
// rows past the rank, and the second those before it.
static void fill_jacobian_column(projector *self, double *column)
{
    size_t rows = self->basis.rows;
    combine(self->slope, self->coefficients, column);
    for (size_t i = 0; i < rows; i++)
        column[i] *= -weight_at(self->model, i);
    qr_rotate(&self->qr, (matrix){column, rows, 1});
    for (size_t place = 0; place < self->qr.rank; place++) {
        size_t j = qr_source(&self->qr, place);
        double overlap = linear_dot(matrix_column(self->slope, j), self->weighted_residual, rows);
        column[place] = -overlap / self->scales[j];
    }
    qr_solve_transposed(&self->qr, (matrix){column, rows, 1});
}

// The residual and the Jacobian are both left rotated.
static bool linearize(void *context, double *residual, matrix jacobian)
{
    projector *self = context;
    size_t rows = self->basis.rows;
    find_basic_coefficients(self, self->coefficients);
    for (size_t i = 0; i < rows; i++)
        residual[i] = self->weighted_residual[i] = i < self->qr.rank ? 0 : target_of(self)[i];
    // The weights come in a second time here, for those of the derivatives that it meets.
    qr_rotate_back(&self->qr, (matrix){self->weighted_residual, rows, 1});
    for (size_t i = 0; i < rows; i++)
        self->weighted_residual[i] *= weight_at(self->model, i);

    for (size_t parameter = 0; parameter < jacobian.columns; parameter++) {
        fill_slope(self, parameter);
        fill_jacobian_column(self, matrix_column(jacobian, parameter));
    }
    return !self->cancelled && isfinite(linear_norm(jacobian.values, rows * jacobian.columns));
}

static double residual_norm(void *context, size_t architecture, const double *parameters)
{
    return project(context, architecture, parameters);
}

least_squares projector_problem(projector *self)
{
    return (least_squares){residual_norm, linearize, self, self->model->sample_count, DISC_REACH};
}

size_t projection_conclude(projector *self, double *coefficients, double *fitted)
{
    size_t rank = self->qr.rank;
    find_basic_coefficients(self, coefficients);
    if (rank > 0 && rank < function_count(self)) {
        memcpy(self->by_place, target_of(self), rank * sizeof(double));
        qr_solve_least_norm(&self->qr, self->scales,
                            (matrix){self->by_place, function_count(self), 1});
        for (size_t place = 0; place < function_count(self); place++)
            coefficients[qr_source(&self->qr, place)] = self->by_place[place];
    }
    fill_system(self, self->slope.values);
    combine(self->slope, coefficients, fitted);
    return rank;
}
