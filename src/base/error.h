// Raising and passing on errors.
#ifndef ECGZ_BASE_ERROR_H
#define ECGZ_BASE_ERROR_H

#include <ecgz/error.h>

// Returns from the calling function if `call` fails. Only for functions with nothing to release.
#define TRY(call)                    \
    do {                             \
        ecgz_status tried_ = (call); \
        if (tried_ != ECGZ_OK)       \
            return tried_;           \
    } while (0)

// Fills `error` and evaluates to `status`. A macro, so that analysers see the value.
#define FAIL(error, status, ...) (error_set(error, status, __VA_ARGS__), status)

#define FAIL_MEMORY(error) FAIL(error, ECGZ_ERROR_MEMORY, "out of memory")

// Fills `error`, if there is one.
void error_set(ecgz_error *error, ecgz_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Puts "<place>: " before the message of an error that is already set.
void error_locate(ecgz_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
