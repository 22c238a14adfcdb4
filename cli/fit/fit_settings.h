// What the command line asks of `ecgz fit`.
#ifndef ECGZ_CLI_FIT_SETTINGS_H
#define ECGZ_CLI_FIT_SETTINGS_H

#include <ecgz/fit.h>

#include "settings.h"

// The flags that `compress` has too are in settings.codec.
typedef struct {
    int system; // Among the built-in ones, from 0.
    const char *svg;
    bool beats;
    double window_seconds; // ECGZ_UNSET if not given.
    int window_samples;    // Negative if not given.
    ecgz_search search;
    ecgz_refinement refinement;
    bool thorough;
} fit_settings;

extern fit_settings fit_command_settings;

// Complains if flags contradict each other.
bool fit_settings_agree(void);

ecgz_system chosen_system(void);
ecgz_fit_options chosen_fit_options(void);

exit_code run_fit(operand_list operands);

#endif
