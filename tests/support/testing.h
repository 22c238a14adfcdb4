// What every C test includes: cmocka, the data folder and failing allocations.
#ifndef ECGZ_TESTS_TESTING_H
#define ECGZ_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum {
    DATA_PATH_SIZE = 1024,
// Sanitizers make a trial several times slower, so their builds take only one in so many.
#ifdef ECGZ_SANITIZE
    TRIAL_THINNING = 3,
#else
    TRIAL_THINNING = 1,
#endif
};

// Writes the path of `name` in the data folder (ECGZ_DATA, or ../shared/data) and returns it.
// Skips the test if there is no such file.
const char *data_path(char path[DATA_PATH_SIZE], const char *name);

// Makes the allocation after the next `successes` ones fail. A negative count turns this off.
void fail_allocation(long successes);

// Whether the failure asked for has happened. Turns failing off.
bool allocation_failed(void);

#endif
