#include "dsp/wavelet.h"

#include <string.h>

#include "base/numbers.h"

wavelet_bands wavelet_bands_of(size_t length, int levels)
{
    int possible = length > 0 ? bit_length(length - 1) : 0;
    wavelet_bands bands = {.count = 1 + MIN(MIN(levels, possible), MAX_WAVELET_LEVELS)};
    for (int band = bands.count; band > 0; band--) {
        bands.edge[band] = length;
        length = (length + 1) / 2;
    }
    return bands;
}

void wavelet_forward(const vector_kernels *kernels, const wavelet_bands *bands, const float *signal,
                     float *work, float *coefficients)
{
    for (int band = bands->count - 1; band > 0; band--) {
        kernels->split(signal, bands->edge[band + 1], work, coefficients + bands->edge[band]);
        signal = work;
    }
    memcpy(coefficients, signal, bands->edge[1] * sizeof *signal);
}

void wavelet_inverse(const vector_kernels *kernels, const wavelet_bands *bands,
                     const float *coefficients, float *signal)
{
    memcpy(signal, coefficients, bands->edge[1] * sizeof *signal);
    for (int band = 1; band < bands->count; band++)
        kernels->merge(signal, coefficients + bands->edge[band], bands->edge[band + 1], signal);
}
