// Malmquist-Takenaka functions for real samples: Re Phi_j and -Im Phi_j, whose two coefficients are
// the parts of the complex one.
//
// The real part of a sum fixes its imaginary part but for a constant. Most MT systems nearly span
// the constants, so least squares on the samples alone is nearly singular. One more row asks that
// the sum's mean be real, as an analytic signal's is; the coefficients are then those of Eq. 8.
#include <stdio.h>
#include <string.h>

#include "base/numbers.h"
#include "dsp/circle.h"
#include "fit/system.h"
#include "varpro/mt_sketch.h"

enum {
    ORDER_TEXT_SIZE = 4 * MT_MAX_POLES + 1
};

typedef struct {
    mt_space space;
    size_t count;       // Of the samples, and so the number of the last row.
    double mean_weight; // In that row, of a sum over the samples.
    mt_sketch *sketch;
    least_squares sketched;
    complex_number *points; // Each sample's place on the circle.
    // At each sample, for the pole in hand: its own factor of a function, and its Blaschke factor.
    complex_number *function;
    complex_number *factor;
    complex_number *product; // Of the Blaschke factors of the poles before it.
} mt_context;

static void put_function(const ecgz_basis *basis, size_t j, size_t sample, complex_number value)
{
    basis->functions[2 * j * basis->sample_count + sample] = value.re;
    basis->functions[(2 * j + 1) * basis->sample_count + sample] = -value.im;
}

static complex_number get_function(const ecgz_basis *basis, size_t j, size_t sample)
{
    return (complex_number){basis->functions[2 * j * basis->sample_count + sample],
                            -basis->functions[(2 * j + 1) * basis->sample_count + sample]};
}

// 1 / (1 - conj(a) z).
static complex_number cauchy_kernel(complex_number z, complex_number pole)
{
    const complex_number one = {1, 0};
    return complex_divide(one, complex_subtract(one, complex_multiply(complex_conjugate(pole), z)));
}

// The imaginary part of a mean is the real part of -i times it.
static void fill_mean_row(const mt_context *mt, const ecgz_basis *basis)
{
    for (size_t j = 0; 2 * j < basis->function_count; j++) {
        complex_number sum = {0, 0};
        for (size_t n = 0; n < mt->count; n++)
            sum = complex_add(sum, get_function(basis, j, n));
        put_function(basis, j, mt->count,
                     complex_multiply((complex_number){0, -mt->mean_weight}, sum));
    }
}

static void fill_functions(const mt_context *mt, const ecgz_basis *basis)
{
    const mt_architecture *architecture = &mt->space.architectures[basis->architecture];
    size_t count = mt->count;
    for (size_t n = 0; n < count; n++)
        mt->product[n] = (complex_number){1, 0};
    for (size_t i = 0, j = 0; i < architecture->pole_count; i++) {
        complex_number pole = complex_load(basis->parameters + 2 * i);
        double gain = sqrt(1 - complex_energy(pole));
        for (size_t n = 0; n < count; n++) {
            complex_number kernel = cauchy_kernel(mt->points[n], pole);
            mt->function[n] = complex_scale(gain, kernel);
            mt->factor[n] = complex_multiply(complex_subtract(mt->points[n], pole), kernel);
        }
        for (size_t end = j + architecture->multiplicity[i]; j < end; j++) {
            for (size_t n = 0; n < count; n++) {
                put_function(basis, j, n, complex_multiply(mt->function[n], mt->product[n]));
                mt->product[n] = complex_multiply(mt->product[n], mt->factor[n]);
            }
        }
    }
}

static bool fill_basis(void *context, const ecgz_basis *basis)
{
    fill_functions(context, basis);
    fill_mean_row(context, basis);
    return true;
}

// Each function is a product, so its derivative is itself times the sum of its factors' logarithmic
// derivatives. As the pole a moves along d, and with q = conj(d) z / (1 - conj(a) z), that of
// sqrt(1 - |a|^2) / (1 - conj(a) z) is q - Re(conj(a) d) / (1 - |a|^2), and on the circle that of
// B(z, a) is 2i Im q.
static bool fill_derivative(void *context, const ecgz_basis *basis, size_t parameter)
{
    const mt_context *mt = context;
    mt_architecture before = mt->space.architectures[basis->architecture];
    size_t multiplicity = before.multiplicity[parameter / 2];
    before.pole_count = (uint8_t)(parameter / 2);
    size_t first = mt_coefficient_count(&before);
    complex_number pole = complex_load(basis->parameters + parameter / 2 * 2);
    complex_number conjugate_direction = {parameter % 2 ? 0 : 1, parameter % 2 ? -1 : 0};
    double shrinking = basis->parameters[parameter] / (1 - complex_energy(pole));

    fill_functions(mt, basis);
    complex_number *q = mt->factor;
    for (size_t n = 0; n < mt->count; n++)
        q[n] = complex_multiply(complex_multiply(conjugate_direction, mt->points[n]),
                                cauchy_kernel(mt->points[n], pole));
    for (size_t j = 0; 2 * j < basis->function_count; j++) {
        double own = j >= first && j < first + multiplicity ? 1 : 0;
        double factors = (double)(MIN(MAX(j, first), first + multiplicity) - first);
        for (size_t n = 0; n < mt->count; n++) {
            complex_number rate = {own * (q[n].re - shrinking), (own + 2 * factors) * q[n].im};
            put_function(basis, j, n, complex_multiply(get_function(basis, j, n), rate));
        }
    }
    fill_mean_row(mt, basis);
    return true;
}

static void estimate(void *context, swarm_trial *trials, size_t count)
{
    mt_sketch_estimate(((mt_context *)context)->sketch, trials, count);
}

// From 0 to 1: where in the samples a pole acts.
static double pole_time(const double *pole)
{
    double turns = circle_turns(complex_load(pole));
    return turns < 0 ? turns + 1 : turns;
}

// Puts poles of equal multiplicity in order of time, so that like signals give like features.
static void sort_poles(void *context, size_t index, double *poles)
{
    const mt_architecture *architecture = &((mt_context *)context)->space.architectures[index];
    for (size_t i = 0; i < architecture->pole_count; i++) {
        for (size_t later = i + 1; later < architecture->pole_count; later++) {
            if (architecture->multiplicity[i] == architecture->multiplicity[later] &&
                pole_time(poles + 2 * later) < pole_time(poles + 2 * i)) {
                complex_number pole = complex_load(poles + 2 * i);
                complex_store(poles + 2 * i, complex_load(poles + 2 * later));
                complex_store(poles + 2 * later, pole);
            }
        }
    }
}

static const char *describe(arena *owner, const mt_architecture *architecture)
{
    char text[ORDER_TEXT_SIZE];
    size_t length = 0;
    for (size_t i = 0; i < architecture->pole_count; i++)
        length += (size_t)snprintf(text + length, sizeof text - length, i > 0 ? ",%d" : "%d",
                                   architecture->multiplicity[i]);
    return arena_copy(owner, text, length);
}

// NULL if memory runs out.
static const double *appended(arena *owner, const double *values, size_t count, double last)
{
    double *longer = arena_alloc(owner, count + 1, sizeof *longer);
    if (longer) {
        memcpy(longer, values, count * sizeof *values);
        longer[count] = last;
    }
    return longer;
}

// An error in the imaginary part counts as it does in the analytic signal: by half.
static void add_mean_row(arena *owner, mt_context *mt, fit_system *system)
{
    separable_model *model = &system->model;
    size_t count = mt->count = model->sample_count++;
    mt->mean_weight = system->options->real_part_only ? 0 : 1 / sqrt(2 * (double)count);
    model->samples = appended(owner, model->samples, count, 0);
    if (model->weights)
        model->weights = appended(owner, model->weights, count,
                                  linear_norm(model->weights, count) / sqrt((double)count));
}

ecgz_status build_mt_system(arena *owner, const char *orders, fit_system *system, ecgz_error *error)
{
    size_t count = system->model.sample_count;
    mt_context *mt = arena_alloc(owner, 1, sizeof *mt);
    if (!mt)
        return FAIL_MEMORY(error);
    TRY(mt_space_parse(orders, &mt->space, error));
    TRY(system_allocate(owner, mt->space.count, system, error));
    for (size_t d = 0; d < mt->space.count; d++) {
        const mt_architecture *architecture = &mt->space.architectures[d];
        system->architectures[d].parameter_count = 2 * architecture->pole_count;
        system->architectures[d].function_count = 2 * mt_coefficient_count(architecture);
        system->orders[d] = describe(owner, architecture);
    }
    mt->sketch = mt_sketch_new(owner, &mt->space, system->unit_samples, count, system->peak,
                               system->options->simd);
    add_mean_row(owner, mt, system);
    mt->points = arena_alloc(owner, count, sizeof *mt->points);
    mt->function = arena_alloc(owner, count, sizeof *mt->function);
    mt->factor = arena_alloc(owner, count, sizeof *mt->factor);
    mt->product = arena_alloc(owner, count, sizeof *mt->product);
    if (owner->failed)
        return FAIL_MEMORY(error);
    for (size_t n = 0; n < count; n++)
        mt->points[n] = circle_point((double)n / (double)count);
    mt->sketched = mt_sketch_problem(mt->sketch, system->options->real_part_only);

    system->model.domain = ECGZ_DOMAIN_DISC;
    system->model.basis = fill_basis;
    system->model.derivative = fill_derivative;
    system->model.estimate = estimate;
    system->model.sketch = &mt->sketched;
    system->model.context = mt;
    system->tidy = sort_poles;
    return ECGZ_OK;
}
