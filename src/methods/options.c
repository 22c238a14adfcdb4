#include "methods/options.h"

#include <math.h>
#include <string.h>

#include "base/growable.h"
#include "base/numbers.h"
#include "methods/table.h"

// The paper's Table III calls a PRDN below 4.33 excellent. The cap on the RMS error keeps
// artefacts that inflate the variance from buying error in the clean stretches.
#define DEFAULT_PRDN 4.0
#define DEFAULT_RMS_VOLTS 25e-6

#define MAX_TARGET 1e15

static const ecgz_options DEFAULTS = {
    .size = sizeof(ecgz_options),
    .method = ECGZ_METHOD_CODEBOOK,
    .level = 5,
    .prdn = ECGZ_UNSET,
    .prd = ECGZ_UNSET,
    .rms_error = {ECGZ_UNSET, ECGZ_UNIT_STEPS},
    .max_error = {ECGZ_UNSET, ECGZ_UNIT_STEPS},
    .beat_model = true,
    .rational_shapes = true,
    .beat_modes = true,
    .tones = true,
    .lead_prediction = true,
    .alpha = 0.5,
    .swarm_size = 30,
    .iterations = 20,
    .pole_bits = 4,
    .coefficient_bits = 7,
    .polish = true,
};

static const growable_type OPTIONS_TYPE = {"ecgz_options", &DEFAULTS, sizeof DEFAULTS,
                                           SIZE_THROUGH(ecgz_options, note)};

void ecgz_options_init(ecgz_options *options, size_t size)
{
    growable_init(&OPTIONS_TYPE, options, size);
}

static ecgz_status check_within(const char *name, int value, int low, int high, ecgz_error *error)
{
    if (value < low || value > high)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s must be from %d to %d, not %d", name, low, high,
                    value);
    return ECGZ_OK;
}

ecgz_status check_machine(int threads, ecgz_simd simd, ecgz_error *error)
{
    if (threads < 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "threads must be 0 or more, not %d", threads);
    return check_within("simd", (int)simd, ECGZ_SIMD_BEST, ECGZ_SIMD_AVX512, error);
}

static ecgz_status check_target(const char *name, ecgz_amount target, ecgz_error *error)
{
    if (target.value != ECGZ_UNSET && !(target.value >= 0 && target.value <= MAX_TARGET))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s must be from 0 to %g, not %g", name, MAX_TARGET,
                    target.value);
    if ((unsigned)target.unit > ECGZ_UNIT_PHYSICAL)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s has an unknown unit", name);
    return ECGZ_OK;
}

static ecgz_status check_targets(const ecgz_options *options, ecgz_error *error)
{
    TRY(check_target("prdn", (ecgz_amount){.value = options->prdn}, error));
    TRY(check_target("prd", (ecgz_amount){.value = options->prd}, error));
    TRY(check_target("the RMS error", options->rms_error, error));
    return check_target("the maximum error", options->max_error, error);
}

static ecgz_status check_swarm(const ecgz_options *options, ecgz_error *error)
{
    if (!(options->alpha > 0 && options->alpha <= 1))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "alpha must be above 0 and at most 1, not %g",
                    options->alpha);
    TRY(check_within("the swarm size", options->swarm_size, 1, 1000, error));
    TRY(check_within("iterations", options->iterations, 0, 10000, error));
    TRY(check_within("pole bits", options->pole_bits, 2, 10, error));
    return check_within("coefficient bits", options->coefficient_bits, 2, 16, error);
}

static ecgz_status check(const ecgz_options *options, ecgz_error *error)
{
    const method_row *method = method_by_number(options->method);
    if (!method)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "there is no method number %d",
                    (int)options->method);
    TRY(check_within("the level", options->level, MIN_LEVEL, MAX_LEVEL, error));
    TRY(check_targets(options, error));
    if (!(options->block_seconds >= 0 && isfinite(options->block_seconds)))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "a block cannot last %g seconds",
                    options->block_seconds);
    if (options->note && strlen(options->note) > ECGZ_MAX_NOTE)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the note is longer than %d bytes", ECGZ_MAX_NOTE);
    TRY(check_machine(options->threads, options->simd, error));
    TRY(check_swarm(options, error));
    return method->check ? method->check(options, error) : ECGZ_OK;
}

bool options_have_target(const ecgz_options *options)
{
    return options->lossless || options->prdn != ECGZ_UNSET || options->prd != ECGZ_UNSET ||
           options->rms_error.value != ECGZ_UNSET || options->max_error.value != ECGZ_UNSET;
}

bool options_have_default_targets(const ecgz_options *options)
{
    return options->prdn == DEFAULT_PRDN && options->prd == ECGZ_UNSET &&
           options->rms_error.value == DEFAULT_RMS_VOLTS &&
           options->rms_error.unit == ECGZ_UNIT_VOLTS && options->max_error.value == ECGZ_UNSET;
}

ecgz_status options_settle(const ecgz_options *given, ecgz_options *settled, ecgz_error *error)
{
    TRY(growable_adopt(&OPTIONS_TYPE, given, settled, error));
    TRY(check(settled, error));
    if (settled->lossless) {
        settled->prdn = settled->prd = ECGZ_UNSET;
        settled->rms_error = settled->max_error = DEFAULTS.max_error;
    } else if (!options_have_target(settled) &&
               !method_by_number(settled->method)->needs_no_target) {
        settled->prdn = DEFAULT_PRDN;
        settled->rms_error = (ecgz_amount){DEFAULT_RMS_VOLTS, ECGZ_UNIT_VOLTS};
    }
    return ECGZ_OK;
}

ecgz_status ecgz_options_check(const ecgz_options *options, ecgz_error *error)
{
    ecgz_options settled;
    return options_settle(options, &settled, error);
}
