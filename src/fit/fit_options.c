#include "fit/fit_options.h"

#include <math.h>

#include "base/cpu.h"
#include "base/growable.h"

#define QUICK_TOLERANCE 3e-3

enum {
    MAX_SWARM_SIZE = 100000
};

static const ecgz_fit_options DEFAULTS = {
    .size = sizeof(ecgz_fit_options),
    .alpha = ECGZ_UNSET,
    .swarm_size = 30,
    .iterations = 20,
    .runs = 1,
    .refinement = ECGZ_REFINE_LEVENBERG_MARQUARDT,
    .hops = 100,
    .max_steps = 200,
    .tolerance = 1e-12,
};

static const growable_type OPTIONS_TYPE = {"ecgz_fit_options", &DEFAULTS, sizeof(ecgz_fit_options),
                                           SIZE_THROUGH(ecgz_fit_options, simd)};

void ecgz_fit_options_init(ecgz_fit_options *options, size_t size)
{
    growable_init(&OPTIONS_TYPE, options, size);
}

void ecgz_fit_options_quick(ecgz_fit_options *options)
{
    options->finalists = 1;
    options->hops = 0;
    options->tolerance = QUICK_TOLERANCE;
}

static ecgz_status check_range(const char *name, int value, int least, int most, ecgz_error *error)
{
    if (value < least || value > most)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s must be from %d to %d, not %d", name, least,
                    most, value);
    return ECGZ_OK;
}

ecgz_status fit_options_adopt(const ecgz_fit_options *given, ecgz_fit_options *options,
                              ecgz_error *error)
{
    TRY(growable_adopt(&OPTIONS_TYPE, given, options, error));
    if (options->alpha != ECGZ_UNSET && !(options->alpha > 0 && options->alpha <= 1))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "alpha must be above 0 and at most 1, not %g",
                    options->alpha);
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the tolerance must be from 0 to below 1, not %g",
                    options->tolerance);
    TRY(check_range("the search", (int)options->search, 0, ECGZ_SEARCH_MDHPSO, error));
    TRY(check_range("the swarm size", options->swarm_size, 1, MAX_SWARM_SIZE, error));
    TRY(check_range("the iterations", options->iterations, 0, INT32_MAX, error));
    TRY(check_range("the runs", options->runs, 1, INT32_MAX, error));
    TRY(check_range("the refinement", (int)options->refinement, 0, ECGZ_REFINE_LEVENBERG_MARQUARDT,
                    error));
    TRY(check_range("the finalists", options->finalists, 0, INT32_MAX, error));
    TRY(check_range("the hops", options->hops, 0, INT32_MAX, error));
    TRY(check_range("the steps", options->max_steps, 0, INT32_MAX, error));
    TRY(check_range("the instruction set", (int)options->simd, 0, ECGZ_SIMD_AVX512, error));
    options->simd = machine_detect(1, options->simd).simd;
    return ECGZ_OK;
}

static bool has_finite_boxes(const separable_model *model)
{
    for (size_t d = 0; d < model->architecture_count; d++) {
        const ecgz_architecture *form = &model->architectures[d];
        for (size_t i = 0; i < form->parameter_count; i++)
            if (!isfinite(form->upper[i] - form->lower[i]))
                return false;
    }
    return true;
}

static ecgz_status check_search(ecgz_search search, const separable_model *model, ecgz_error *error)
{
    bool on_disc = model->domain == ECGZ_DOMAIN_DISC;
    if (search == ECGZ_SEARCH_HPSO || search == ECGZ_SEARCH_MDHPSO)
        return on_disc ? ECGZ_OK
                       : FAIL(error, ECGZ_ERROR_ARGUMENT,
                              "HPSO and MDHPSO search the disc; for a box use PSO or MDPSO");
    if (search != ECGZ_SEARCH_NONE) {
        if (on_disc)
            return FAIL(error, ECGZ_ERROR_ARGUMENT,
                        "PSO and MDPSO search a box; for the disc use HPSO or MDHPSO");
        if (!has_finite_boxes(model))
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "a swarm needs finite bounds");
        return ECGZ_OK;
    }
    for (size_t d = 0; d < model->architecture_count; d++)
        if (!model->architectures[d].start && model->architectures[d].parameter_count > 0)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "architecture %zu needs a start, or %s", d,
                        on_disc ? "a swarm" : "a swarm and finite bounds in every architecture");
    return ECGZ_OK;
}

ecgz_status fit_options_settle(ecgz_fit_options *options, const separable_model *model,
                               ecgz_error *error)
{
    if (options->penalty_count != (options->penalties ? model->architecture_count : 0))
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "give no penalties, or one for each of the %zu architectures",
                    model->architecture_count);
    for (size_t d = 0; options->penalties && d < options->penalty_count; d++)
        if (!isfinite(options->penalties[d]))
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "penalty %zu is not finite", d);
    if (options->search == ECGZ_SEARCH_AUTO) {
        if (model->domain == ECGZ_DOMAIN_DISC)
            options->search = ECGZ_SEARCH_MDHPSO;
        else
            options->search = has_finite_boxes(model) ? ECGZ_SEARCH_MDPSO : ECGZ_SEARCH_NONE;
    }
    return check_search(options->search, model, error);
}
