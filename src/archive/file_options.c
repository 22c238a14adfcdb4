#include "archive/file_options.h"

#include <math.h>
#include <string.h>

#include "base/growable.h"
#include "formats/format.h"
#include "formats/packing.h"
#include "methods/options.h"

static const ecgz_file_options DEFAULTS = {
    .size = sizeof(ecgz_file_options),
    .from = ECGZ_UNSET,
    .to = ECGZ_UNSET,
};

static const growable_type OPTIONS_TYPE = {"ecgz_file_options", &DEFAULTS, sizeof DEFAULTS,
                                           SIZE_THROUGH(ecgz_file_options, context)};

void ecgz_file_options_init(ecgz_file_options *options, size_t size)
{
    growable_init(&OPTIONS_TYPE, options, size);
}

static bool is_time(double seconds)
{
    return seconds == ECGZ_UNSET || seconds >= 0;
}

static const char *find_flaw(const ecgz_file_options *options)
{
    if (!is_time(options->from) || !is_time(options->to))
        return "--from and --to cannot be negative";
    if (options->to != ECGZ_UNSET && options->to <= fmax(options->from, 0))
        return "--to must be later than --from";
    if (options->format != ECGZ_FILE_NONE && !format_by_number(options->format))
        return "--format must be wfdb, edf, csv or raw";
    if (!(options->rate >= 0 && isfinite(options->rate)))
        return "--rate must be a positive number";
    if (options->raw_signals < 0 || options->raw_signals > ECGZ_MAX_SIGNALS)
        return "--raw takes from 1 to 16384 signals";
    if (options->raw_bits != 0 && !packing_of_width(options->raw_bits))
        return "--raw-bits must be 8, 16, 24 or 32";
    return isfinite(options->raw_gain) ? NULL : "the gain of raw samples must be finite";
}

ecgz_status file_options_settle(const ecgz_file_options *given, ecgz_file_options *settled,
                                ecgz_error *error)
{
    TRY(growable_adopt(&OPTIONS_TYPE, given, settled, error));
    const char *flaw = find_flaw(settled);
    if (flaw)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s", flaw);
    return check_machine(settled->threads, settled->simd, error);
}

ecgz_status ecgz_file_options_check(const ecgz_file_options *options, ecgz_error *error)
{
    ecgz_file_options settled;
    return file_options_settle(options, &settled, error);
}

bool asks_for_part(const ecgz_file_options *options)
{
    return options->signals || options->from > 0 || options->to != ECGZ_UNSET;
}

ecgz_status report_progress(const ecgz_file_options *options, uint64_t done, uint64_t total,
                            ecgz_error *error)
{
    if (options->progress && !options->progress(options->context, done, total))
        return FAIL(error, ECGZ_ERROR_CANCELLED, "cancelled");
    return ECGZ_OK;
}

ecgz_status blame_file(const char *path, ecgz_status status, ecgz_error *error)
{
    bool names_its_file = status == ECGZ_ERROR_IO || status == ECGZ_ERROR_EXISTS;
    if (status == ECGZ_OK || names_its_file || !error)
        return status;
    size_t size = strlen(path);
    if (strncmp(error->message, path, size) != 0 || error->message[size] != ':')
        error_locate(error, "%s", strcmp(path, "-") == 0 ? "standard input" : path);
    return status;
}
