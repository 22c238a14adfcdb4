#include "fit/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/growable.h"
#include "base/numbers.h"
#include "dsp/complex_number.h"

enum {
    MAX_ARCHITECTURES = 4096,
    MAX_PARAMETERS = 4096,
    ORDER_TEXT_SIZE = 24,
};

static const ecgz_architecture BLANK_ARCHITECTURE;
static const growable_type ARCHITECTURE_TYPE = {"ecgz_architecture", &BLANK_ARCHITECTURE,
                                                sizeof(ecgz_architecture),
                                                SIZE_THROUGH(ecgz_architecture, start)};

static const struct {
    const char *name;
    system_builder *build;
} kinds[] = {
    [ECGZ_SYSTEM_CUSTOM] = {"custom", NULL},
    [ECGZ_SYSTEM_MT] = {"mt", build_mt_system},
    [ECGZ_SYSTEM_BSPLINE] = {"bspline", build_bspline_system},
    [ECGZ_SYSTEM_HERMITE] = {"hermite", build_hermite_system},
    [ECGZ_SYSTEM_WAVELET] = {"wavelet", build_wavelet_system},
};

const char *ecgz_system_name(ecgz_system_kind kind)
{
    return (size_t)kind < COUNT_OF(kinds) ? kinds[kind].name : NULL;
}

ecgz_status ecgz_system_from_name(const char *name, ecgz_system_kind *kind, ecgz_error *error)
{
    for (size_t i = 0; name && i < COUNT_OF(kinds); i++) {
        if (kinds[i].build && strcmp(name, kinds[i].name) == 0) {
            *kind = (ecgz_system_kind)i;
            return ECGZ_OK;
        }
    }
    return FAIL(error, ECGZ_ERROR_ARGUMENT,
                "'%s' is not a function system; there are mt, bspline, hermite and wavelet",
                name ? name : "");
}

ecgz_status system_allocate(arena *owner, size_t count, fit_system *system, ecgz_error *error)
{
    if (count == 0 || count > MAX_ARCHITECTURES)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "a system has 1 to %d architectures, not %zu",
                    MAX_ARCHITECTURES, count);
    system->architectures = arena_alloc(owner, count, sizeof *system->architectures);
    system->orders = (const char **)arena_alloc(owner, count, sizeof *system->orders);
    system->model.architectures = system->architectures;
    system->model.architecture_count = count;
    return system->architectures && system->orders ? ECGZ_OK : FAIL_MEMORY(error);
}

ecgz_status system_read_orders(arena *owner, const char *orders, size_t fewest, fit_system *system,
                               ecgz_error *error)
{
    size_t count = 1;
    for (const char *mark = orders; *mark; mark++)
        count += *mark == ';';
    TRY(system_allocate(owner, count, system, error));
    for (size_t d = 0; d < count; d++) {
        char *end;
        long order = strtol(orders, &end, 10);
        end += strspn(end, " ");
        if (order < (long)fewest || order > MAX_ORDER || !strchr(";", *end))
            return FAIL(error, ECGZ_ERROR_ARGUMENT,
                        "architecture %zu: expected a number of functions from %zu to %d, as in "
                        "\"8;12;16\"",
                        d + 1, fewest, MAX_ORDER);
        char text[ORDER_TEXT_SIZE];
        int length = snprintf(text, sizeof text, "%ld", order);
        system->orders[d] = arena_copy(owner, text, (size_t)length);
        system->architectures[d].function_count = (size_t)order;
        orders = end + 1;
    }
    return owner->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

void system_share_box(fit_system *system, size_t parameter_count, const double *lower,
                      const double *upper, const double *start)
{
    for (size_t d = 0; d < system->model.architecture_count; d++) {
        ecgz_architecture *form = &system->architectures[d];
        form->parameter_count = parameter_count;
        form->lower = lower;
        form->upper = upper;
        form->start = start;
    }
}

static ecgz_status scale_samples(arena *owner, fit_system *system, ecgz_error *error)
{
    const separable_model *model = &system->model;
    double *unit = arena_alloc(owner, model->sample_count, sizeof *unit);
    if (!unit)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < model->sample_count; i++) {
        unit[i] = !model->weights || model->weights[i] != 0 ? model->samples[i] : 0;
        system->peak = MAX(system->peak, fabs(unit[i]));
    }
    for (size_t i = 0; system->peak > 0 && i < model->sample_count; i++)
        unit[i] /= system->peak;
    system->unit_samples = unit;
    return ECGZ_OK;
}

static ecgz_status prepare_built_in(arena *owner, const ecgz_system *given, fit_system *system,
                                    ecgz_error *error)
{
    TRY(scale_samples(owner, system, error));
    TRY(kinds[given->kind].build(owner, given->orders, system, error));
    if (!given->start)
        return ECGZ_OK;
    ecgz_architecture *first = &system->architectures[0];
    if (given->start_count != first->parameter_count)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "the start has %zu values, but the first architecture has %zu parameters",
                    given->start_count, first->parameter_count);
    first->start = given->start;
    return ECGZ_OK;
}

static const double *repeated(arena *owner, double value, size_t count)
{
    double *values = arena_alloc(owner, count, sizeof *values);
    for (size_t i = 0; values && i < count; i++)
        values[i] = value;
    return values;
}

static ecgz_status prepare_custom(arena *owner, const ecgz_system *given, fit_system *system,
                                  ecgz_error *error)
{
    if (!given->basis || !given->architectures)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "a custom system needs a basis function and its architectures");
    if (given->domain != ECGZ_DOMAIN_BOX && given->domain != ECGZ_DOMAIN_DISC)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%d is not a domain", (int)given->domain);
    TRY(system_allocate(owner, given->architecture_count, system, error));
    size_t stride = given->architectures->size;
    for (size_t d = 0; d < given->architecture_count; d++) {
        ecgz_architecture *form = &system->architectures[d];
        TRY(growable_adopt(&ARCHITECTURE_TYPE, (const char *)given->architectures + d * stride,
                           form, error));
        size_t width = MIN(form->parameter_count, MAX_PARAMETERS);
        form->lower = form->lower ? form->lower : repeated(owner, -INFINITY, width);
        form->upper = form->upper ? form->upper : repeated(owner, INFINITY, width);
        system->orders[d] = "";
    }
    system->model.domain = given->domain;
    system->model.basis = given->basis;
    system->model.derivative = given->derivative;
    system->model.context = given->context;
    return owner->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status check_box(const ecgz_architecture *form, ecgz_error *error)
{
    for (size_t i = 0; i < form->parameter_count; i++) {
        double lower = form->lower[i];
        double upper = form->upper[i];
        if (!(lower <= upper))
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "parameter %zu has the bounds %g and %g", i,
                        lower, upper);
        double start = form->start ? form->start[i] : 0;
        if (form->start && !(isfinite(start) && lower <= start && start <= upper))
            return FAIL(error, ECGZ_ERROR_ARGUMENT,
                        "parameter %zu starts at %g, which is not between %g and %g", i, start,
                        lower, upper);
    }
    return ECGZ_OK;
}

static ecgz_status check_disc(const ecgz_architecture *form, ecgz_error *error)
{
    if (form->parameter_count % 2 != 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "parameters on the disc come in pairs, but there are %zu",
                    form->parameter_count);
    for (size_t i = 0; form->start && i < form->parameter_count; i += 2)
        if (!(complex_energy(complex_load(form->start + i)) < 1))
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "point %zu starts outside the unit disc",
                        i / 2);
    return ECGZ_OK;
}

static ecgz_status check_architecture(const separable_model *model, const ecgz_architecture *form,
                                      ecgz_error *error)
{
    if (form->parameter_count > MAX_PARAMETERS)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "%zu parameters are more than the limit of %d",
                    form->parameter_count, MAX_PARAMETERS);
    size_t most = ECGZ_MAX_FIT_VALUES / model->sample_count;
    if (MAX(form->function_count, form->parameter_count) > most)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                    "%zu samples can be fitted with at most %zu functions and as many parameters",
                    model->sample_count, most);
    return model->domain == ECGZ_DOMAIN_DISC ? check_disc(form, error) : check_box(form, error);
}

ecgz_status system_prepare(arena *owner, const ecgz_system *given, fit_system *system,
                           ecgz_error *error)
{
    if (!ecgz_system_name(given->kind))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%d is not a kind of system", (int)given->kind);
    system->given_count = system->model.sample_count;
    TRY(kinds[given->kind].build ? prepare_built_in(owner, given, system, error)
                                 : prepare_custom(owner, given, system, error));
    for (size_t d = 0; d < system->model.architecture_count; d++) {
        ecgz_status status = check_architecture(&system->model, &system->architectures[d], error);
        if (status != ECGZ_OK) {
            error_locate(error, "architecture %zu", d);
            return status;
        }
    }
    return ECGZ_OK;
}
