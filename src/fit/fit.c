// ecgz_fit: checks the arguments, minimizes, and hands over the result.
#include <ecgz/fit.h>

#include <math.h>
#include <string.h>

#include "base/growable.h"
#include "fit/fit_options.h"
#include "fit/system.h"
#include "varpro/minimize.h"

#define PAPER_ALPHA 0.5

static const ecgz_system BLANK_SYSTEM;
static const growable_type SYSTEM_TYPE = {"ecgz_system", &BLANK_SYSTEM, sizeof(ecgz_system),
                                          SIZE_THROUGH(ecgz_system, context)};

typedef struct {
    ecgz_fit_result result; // First, so that its address is the whole's.
    arena memory;           // Holds this struct too.
} owned_result;

void ecgz_fit_result_free(ecgz_fit_result *result)
{
    if (!result)
        return;
    arena memory = ((owned_result *)result)->memory;
    arena_free(&memory);
}

static ecgz_status check_samples(const separable_model *model, ecgz_error *error)
{
    if (!model->samples || model->sample_count == 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "there are no samples to fit");
    if (model->sample_count > ECGZ_MAX_FIT_SAMPLES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "%zu samples are more than the limit of %d",
                    model->sample_count, ECGZ_MAX_FIT_SAMPLES);
    bool any_weight = false;
    for (size_t i = 0; i < model->sample_count; i++) {
        double weight = model->weights ? model->weights[i] : 1;
        if (!(isfinite(weight) && weight >= 0))
            return FAIL(error, ECGZ_ERROR_ARGUMENT,
                        "weight %zu is %g, but must be finite and not negative", i, weight);
        if (weight > 0 && !isfinite(model->samples[i]))
            return FAIL(error, ECGZ_ERROR_ARGUMENT,
                        "sample %zu is not finite; a weight of 0 leaves it out", i);
        any_weight = any_weight || weight > 0;
    }
    return any_weight ? ECGZ_OK : FAIL(error, ECGZ_ERROR_ARGUMENT, "every weight is 0");
}

// The caller's penalties, and that of Eq. 17 brought to the scale of the samples.
static ecgz_status set_penalties(arena *owner, const ecgz_fit_options *options, bool built_in,
                                 fit_system *system, ecgz_error *error)
{
    separable_model *model = &system->model;
    double *penalties = arena_alloc(owner, model->architecture_count, sizeof *penalties);
    if (!penalties)
        return FAIL_MEMORY(error);
    double alpha = options->alpha;
    if (alpha == ECGZ_UNSET)
        alpha = built_in && !options->penalties ? PAPER_ALPHA : 1;
    double spread = norm_about_mean(model->samples, model->weights, system->given_count);
    double per_number = alpha < 1 ? (1 - alpha) / alpha * spread / (double)system->given_count : 0;
    for (size_t d = 0; d < model->architecture_count; d++) {
        const ecgz_architecture *form = &model->architectures[d];
        penalties[d] = per_number * (double)(form->parameter_count + form->function_count) +
                       (options->penalties ? options->penalties[d] : 0);
    }
    model->penalties = penalties;
    return ECGZ_OK;
}

// Returns its norm with the weights.
static double find_residual(const fit_system *system, const double *fitted, double *residual)
{
    const separable_model *model = &system->model;
    double norm = 0;
    for (size_t i = 0; i < system->given_count; i++) {
        residual[i] = model->samples[i] - fitted[i];
        double weight = model->weights ? model->weights[i] : 1;
        norm = weight > 0 ? hypot(norm, weight * residual[i]) : norm;
    }
    return norm;
}

static ecgz_status describe_minimum(const fit_system *system, projector *projections,
                                    const minimum *best, arena *memory, ecgz_fit_result *result,
                                    ecgz_error *error)
{
    const separable_model *model = &system->model;
    const ecgz_architecture *form = &model->architectures[best->architecture];
    const char *order = system->orders[best->architecture];
    double *coefficients = arena_alloc(memory, form->function_count, sizeof *coefficients);
    double *fitted = arena_alloc(memory, model->sample_count, sizeof *fitted);
    double *residual = arena_alloc(memory, model->sample_count, sizeof *residual);
    if (!coefficients || !fitted || !residual)
        return FAIL_MEMORY(error);
    if (isinf(best->cost) || isinf(project(projections, best->architecture, best->parameters)))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the system is not finite at any parameters tried");
    size_t rank = projection_conclude(projections, coefficients, fitted);
    double norm = find_residual(system, fitted, residual);
    *result = (ecgz_fit_result){
        .architecture = best->architecture,
        .order = arena_copy(memory, order, strlen(order)),
        .parameter_count = form->parameter_count,
        .parameters = arena_copy(memory, best->parameters, form->parameter_count * sizeof(double)),
        .function_count = form->function_count,
        .coefficients = coefficients,
        .rank = rank,
        .sample_count = system->given_count,
        .fitted = fitted,
        .residual = residual,
        .residual_norm = norm,
        .cost = norm + model->penalties[best->architecture],
        .evaluations = best->evaluations,
        .converged = best->converged,
    };
    if (system->indices)
        result->indices =
            arena_copy(memory, system->indices, form->function_count * sizeof(size_t));
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status solve(arena *scratch, const fit_system *system, const ecgz_fit_options *options,
                         arena *memory, ecgz_fit_result *result, ecgz_error *error)
{
    projector *projections = projector_new(scratch, &system->model);
    if (!projections)
        return FAIL_MEMORY(error);
    minimum best;
    TRY(minimize(scratch, &system->model, projections, options, &best, error));
    if (system->tidy)
        system->tidy(system->model.context, best.architecture, best.parameters);
    ecgz_status status = describe_minimum(system, projections, &best, memory, result, error);
    if (projector_cancelled(projections))
        return FAIL(error, ECGZ_ERROR_CANCELLED, "the system's callback stopped the fit");
    return status;
}

static ecgz_status pose(arena *scratch, const ecgz_system *given_system,
                        const ecgz_fit_options *given_options, fit_system *system,
                        ecgz_fit_options *options, ecgz_error *error)
{
    if (!given_system)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "there is no system to fit with");
    ecgz_system description;
    TRY(growable_adopt(&SYSTEM_TYPE, given_system, &description, error));
    TRY(fit_options_adopt(given_options, options, error));
    TRY(check_samples(&system->model, error));
    system->options = options;
    TRY(system_prepare(scratch, &description, system, error));
    TRY(fit_options_settle(options, &system->model, error));
    return set_penalties(scratch, options, description.kind != ECGZ_SYSTEM_CUSTOM, system, error);
}

// Silence stands in for the samples: enough of it that no system drops functions for want of them.
ecgz_status ecgz_fit_check(const ecgz_system *system, const ecgz_fit_options *options,
                           size_t *most_parameters, size_t *most_functions, ecgz_error *error)
{
    arena scratch = {0};
    double *silence = arena_alloc(&scratch, MAX_ORDER, sizeof *silence);
    if (!silence)
        return FAIL_MEMORY(error);
    fit_system posed = {.model = {.samples = silence, .sample_count = MAX_ORDER}};
    ecgz_fit_options settled;
    ecgz_status status = pose(&scratch, system, options, &posed, &settled, error);
    if (status == ECGZ_OK && most_parameters)
        *most_parameters = extent_of(&posed.model).parameters;
    if (status == ECGZ_OK && most_functions)
        *most_functions = extent_of(&posed.model).functions;
    arena_free(&scratch);
    return status;
}

ecgz_status ecgz_fit(const ecgz_system *system, const double *samples, const double *weights,
                     size_t count, const ecgz_fit_options *options, ecgz_fit_result **result,
                     ecgz_error *error)
{
    *result = NULL;
    arena memory = {0};
    owned_result *owned = arena_alloc(&memory, 1, sizeof *owned);
    if (!owned)
        return FAIL_MEMORY(error);
    arena scratch = {0};
    fit_system posed = {.model = {.samples = samples, .weights = weights, .sample_count = count}};
    ecgz_fit_options settled;
    ecgz_status status = pose(&scratch, system, options, &posed, &settled, error);
    if (status == ECGZ_OK)
        status = solve(&scratch, &posed, &settled, &memory, &owned->result, error);
    arena_free(&scratch);
    if (status != ECGZ_OK) {
        arena_free(&memory);
        return status;
    }
    owned->memory = memory;
    *result = &owned->result;
    return ECGZ_OK;
}
