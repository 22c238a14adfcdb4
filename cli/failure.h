// Failures: making them as the library does, and telling the user of them.
#ifndef ECGZ_CLI_FAILURE_H
#define ECGZ_CLI_FAILURE_H

#include <ecgz/error.h>

#include "command.h"
#include "json.h"

// Fills `error` with "PLACE: CAUSE", as the library would, and returns `status`.
ecgz_status set_error(ecgz_error *error, ecgz_status status, const char *place, const char *cause);

// Complains of a library call's failure, unless the user stopped it.
exit_code fail(const ecgz_error *error);

// As `fail`, with what the user can do about damage.
exit_code fail_with_advice(const ecgz_error *error);

// Likewise, and under --json also prints `error` as the command's whole answer.
exit_code fail_command(const ecgz_error *error);

// Adds "error" and "cause" to the object that is open.
void json_error(json_writer *json, const ecgz_error *error);

#endif
