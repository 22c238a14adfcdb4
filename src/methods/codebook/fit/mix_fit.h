// Chooses the mix of earlier leads that predicts some coefficients best for its bits.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_MIX_FIT_H
#define ECGZ_METHODS_CODEBOOK_FIT_MIX_FIT_H

#include "methods/codebook/fit/workshop.h"
#include "methods/codebook/model/mix.h"

typedef struct {
    const mix_sources *sources;
    const float *coefficients; // Those from `first` up to `end` are to be predicted.
    size_t first, end;
    float step;
    const mix *previous; // Repeating it is nearly free.
} mix_goal;

mix fit_mix(const workshop *shop, const mix_goal *goal);

#endif
