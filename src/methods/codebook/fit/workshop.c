#include "methods/codebook/fit/workshop.h"

#include <math.h>

model_coder *trial_coder(const workshop *shop)
{
    *shop->trial = *shop->fresh;
    shop->trial->range = range_encoder(NULL);
    return shop->trial;
}

float quantize_plane(const workshop *shop, const float *coefficients, const wavelet_bands *bands,
                     float step, plane *result, arena *memory)
{
    size_t count = wavelet_length(bands);
    if (!plane_init(result, count, bands->count - 1, memory) ||
        !quantize(&shop->tools, coefficients, step, result)) {
        shop->memory->failed = true;
        return INFINITY;
    }
    float error = 0;
    for (size_t i = 0; i < count; i++) {
        float miss = coefficients[i] / step - result->values[i];
        error += miss * miss;
    }
    return error / BIT_ERROR;
}
