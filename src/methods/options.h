// The caller's options, checked and completed.
#ifndef ECGZ_METHODS_OPTIONS_H
#define ECGZ_METHODS_OPTIONS_H

#include <ecgz/options.h>

enum {
    MIN_LEVEL = 1,
    MAX_LEVEL = 9,
};

// Checks `given`, which may be NULL, and copies it with the default targets filled in. Lossless
// options come back with no other target. Strings are borrowed.
ecgz_status options_settle(const ecgz_options *given, ecgz_options *settled, ecgz_error *error);

bool options_have_target(const ecgz_options *options);
bool options_have_default_targets(const ecgz_options *options);

// The checks of the fields that the encoder's and the decoder's options share.
ecgz_status check_machine(int threads, ecgz_simd simd, ecgz_error *error);

#endif
