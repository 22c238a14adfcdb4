// Fits the tones of one lead.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_TONES_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_TONES_FIT_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/tone.h"

// Returns the tones that pay, expanded, and takes them out of `signal`. It looks only at lines
// above `lowest_hz` with a mean square of at least `least`.
tone_list fit_tones(const workshop *shop, float *signal, float step, double lowest_hz, float least);

#endif
