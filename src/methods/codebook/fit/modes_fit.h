// Fits the modes of every class in one lead.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_MODES_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_MODES_FIT_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/modes.h"

// `filtered` is what the means leave, from new_padded. The modes come back expanded.
void fit_modes(const workshop *shop, const float *filtered, float step, class_modes *modes);

#endif
