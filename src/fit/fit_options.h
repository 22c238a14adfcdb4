// Checking a caller's options for a fit, and settling what they leave open.
#ifndef ECGZ_FIT_FIT_OPTIONS_H
#define ECGZ_FIT_FIT_OPTIONS_H

#include "base/error.h"
#include "varpro/model.h"

// Copies `given`, which may be NULL, checks what it can without a model, and settles `simd`.
ecgz_status fit_options_adopt(const ecgz_fit_options *given, ecgz_fit_options *options,
                              ecgz_error *error);

// Settles `search`, and checks that it and the penalties suit the model.
ecgz_status fit_options_settle(ecgz_fit_options *options, const separable_model *model,
                               ecgz_error *error);

#endif
