// Fits the mean shape of each class in one lead.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_MEANS_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_MEANS_FIT_H

#include "methods/codebook/fit/windows.h"
#include "methods/codebook/model/sheet.h"

// Means before they are quantized.
typedef struct {
    float *stored; // As a sheet holds them.
    float noise;   // The usual mean square of what they leave of the filtered signal.
} exact_means;

// Takes the means out of `filtered`, which is from new_padded. `memory` owns the result, and says
// if it ran out.
exact_means fit_means(const workshop *shop, float *filtered, arena *memory);

// The step for a sheet: an error well below the noise around it would be wasted on the residual.
float step_for_sheet(float step, float noise);

#endif
