// Fits the tones of one lead.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_TONES_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_TONES_FIT_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/lead.h"

// Gives `target` the tones that pay, expanded, and takes them out of `signal`.
void fit_tones(const workshop *shop, float *signal, float step, lead *target);

#endif
