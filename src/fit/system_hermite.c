// Hermite functions with a free dilation and centre.
#include <math.h>

#include "base/numbers.h"
#include "fit/system.h"
#include "varpro/hermite.h"
#include "varpro/linear.h"

#define DEFAULT_ORDERS "4;8;12;16;20;24"
#define LEAST_DILATION 0.5        // In samples.
#define WIDEST_DILATION 0.25      // Of all the samples.
#define FIRST_DILATION (1.0 / 32) // Likewise.
// n functions swing within sqrt(2n) dilations of the centre, and this much further out are tiny.
#define TAIL_DILATIONS 2.5

enum {
    DILATION,
    CENTRE,
    PARAMETER_COUNT,
};

typedef struct {
    const fit_system *system;
    double lower[PARAMETER_COUNT];
    double upper[PARAMETER_COUNT];
    double start[PARAMETER_COUNT];
    double *values; // The functions at each sample in turn.
    double *coefficients;
} hermite_context;

static bool fill_basis(void *context, const ecgz_basis *basis)
{
    double *values = ((hermite_context *)context)->values;
    for (size_t n = 0; n < basis->sample_count; n++) {
        hermite_functions((double)n - basis->parameters[CENTRE], basis->parameters[DILATION],
                          basis->function_count, values);
        for (size_t j = 0; j < basis->function_count; j++)
            basis->functions[j * basis->sample_count + n] = values[j];
    }
    return true;
}

// Takes the functions as orthonormal, which they are unless they are cut off or too narrow. Then
// the coefficients are not the best, and the estimate is too high.
static double residual_norm(const hermite_context *hermite, const swarm_trial *trial)
{
    const fit_system *system = hermite->system;
    const double *samples = system->unit_samples;
    size_t count = system->architectures[trial->architecture].function_count;
    double dilation = trial->position[DILATION];
    double centre = trial->position[CENTRE];
    double reach = dilation * (sqrt(2 * (double)count) + TAIL_DILATIONS);
    size_t first = (size_t)MAX(centre - reach, 0);
    size_t end = MIN((size_t)(centre + reach) + 1, system->model.sample_count);

    for (size_t j = 0; j < count; j++)
        hermite->coefficients[j] = 0;
    for (size_t n = first; n < end; n++) {
        double *values = hermite->values + n * count;
        hermite_functions((double)n - centre, dilation, count, values);
        for (size_t j = 0; j < count; j++)
            hermite->coefficients[j] += values[j] * samples[n];
    }
    double missed = 0;
    for (size_t n = 0; n < system->model.sample_count; n++) {
        double error = samples[n];
        if (n >= first && n < end)
            error -= linear_dot(hermite->values + n * count, hermite->coefficients, count);
        missed += error * error;
    }
    return system->peak * sqrt(missed);
}

static void estimate(void *context, swarm_trial *trials, size_t count)
{
    for (size_t k = 0; k < count; k++)
        trials[k].cost = residual_norm(context, &trials[k]);
}

static size_t tallest_sample(const fit_system *system)
{
    size_t tallest = 0;
    for (size_t n = 0; n < system->model.sample_count; n++)
        if (fabs(system->unit_samples[n]) > fabs(system->unit_samples[tallest]))
            tallest = n;
    return tallest;
}

ecgz_status build_hermite_system(arena *owner, const char *orders, fit_system *system,
                                 ecgz_error *error)
{
    TRY(system_read_orders(owner, orders ? orders : DEFAULT_ORDERS, 1, system, error));
    size_t most = extent_of(&system->model).functions;
    double length = (double)system->model.sample_count;
    hermite_context *hermite = arena_alloc(owner, 1, sizeof *hermite);
    if (!hermite)
        return FAIL_MEMORY(error);
    *hermite = (hermite_context){
        .system = system,
        .lower = {LEAST_DILATION, 0},
        .upper = {MAX(WIDEST_DILATION * length, LEAST_DILATION), length - 1},
        .start = {MAX(FIRST_DILATION * length, LEAST_DILATION), (double)tallest_sample(system)},
        .values = arena_alloc(owner, system->model.sample_count, most * sizeof(double)),
        .coefficients = arena_alloc(owner, most, sizeof(double)),
    };
    system_share_box(system, PARAMETER_COUNT, hermite->lower, hermite->upper, hermite->start);
    system->model.basis = fill_basis;
    system->model.estimate = estimate;
    system->model.context = hermite;
    return owner->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}
