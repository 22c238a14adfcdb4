// What the MT kernel works on: many systems at once, one in each vector lane.
//
// Let F_k be a function's Taylor coefficients. Take away its part along the first MT function of
// the pole a, and divide the rest by B(z, a). What remains has the coefficients
//     G_k = F_(k+1) + a G_(k+1) - conj(a) F_k,
// and the MT coefficient is the "head" F_0 + a G_0 over sqrt(1 - |a|^2). The next stage does the
// same to G with the next pole, so no basis is ever formed.
#ifndef ECGZ_VARPRO_MT_BATCH_H
#define ECGZ_VARPRO_MT_BATCH_H

#include "varpro/mt.h"

enum {
    MT_LANES = 16
};

typedef struct {
    _Alignas(64) float re[MT_LANES];
    float im[MT_LANES];
} lane_numbers;

typedef struct {
    // The systems. Pole i serves the stages from ends[i - 1] up to ends[i].
    lane_numbers poles[MT_MAX_POLES];
    int32_t ends[MT_MAX_POLES][MT_LANES];
    // What a kernel writes.
    lane_numbers heads[MT_MAX_COEFFICIENTS];
    float captured[MT_LANES]; // The sum of the squared magnitudes of a lane's coefficients.

    size_t lane_count; // These three are the most of any lane. A lane with fewer poles ends at 0.
    size_t pole_count;
    size_t stage_count;
    size_t bin_count;
    const lane_numbers *spectrum; // F, in every lane.
    lane_numbers *remainder;      // Scratch space of the same size.
} mt_batch;

#endif
