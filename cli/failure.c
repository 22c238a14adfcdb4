#include "failure.h"

#include "settings.h"
#include "terminal.h"

ecgz_status set_error(ecgz_error *error, ecgz_status status, const char *place, const char *cause)
{
    snprintf(error->message, sizeof error->message, "%s: %s", place, cause);
    return error->status = status;
}

exit_code fail(const ecgz_error *error)
{
    if (!interrupted())
        complain("%s", error->message);
    return EXIT_FAILED;
}

void json_error(json_writer *json, const ecgz_error *error)
{
    static const char *const causes[] = {
        [ECGZ_ERROR_ARGUMENT] = "argument",
        [ECGZ_ERROR_MEMORY] = "memory",
        [ECGZ_ERROR_IO] = "io",
        [ECGZ_ERROR_EXISTS] = "exists",
        [ECGZ_ERROR_FORMAT] = "format",
        [ECGZ_ERROR_DAMAGED] = "damaged",
        [ECGZ_ERROR_UNSUPPORTED] = "unsupported",
        [ECGZ_ERROR_CANCELLED] = "cancelled",
        [ECGZ_ERROR_INTERNAL] = "internal",
    };
    json_string(json, "error", error->message);
    json_string(json, "cause", causes[error->status]);
}

exit_code fail_with_advice(const ecgz_error *error)
{
    if (error->status != ECGZ_ERROR_DAMAGED || settings.files.salvage)
        return fail(error);
    complain("%s; 'ecgz decompress --salvage' recovers what is intact", error->message);
    return EXIT_FAILED;
}

exit_code fail_command(const ecgz_error *error)
{
    if (settings.json) {
        progress_clear();
        json_writer json = {.out = stdout};
        json_open(&json, NULL, '{');
        json_error(&json, error);
        json_close(&json, '}');
    }
    return fail_with_advice(error);
}
