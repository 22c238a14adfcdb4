// What a call on one recording hands back.
#ifndef ECGZ_ARCHIVE_RESULT_H
#define ECGZ_ARCHIVE_RESULT_H

#include <ecgz/recording.h>

// Copies a result and all that it points to. Does nothing if `copy` is NULL.
ecgz_status result_copy(const ecgz_result *borrowed, ecgz_result **copy, ecgz_error *error);

// Takes back the result of a call that went on to fail, and returns `status`.
ecgz_status result_settle(ecgz_result **result, ecgz_status status);

#endif
