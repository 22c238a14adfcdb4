// Turns wavelet coefficients into a plane's values, trading error against bits.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_QUANTIZER_H
#define ECGZ_METHODS_CODEBOOK_PLANE_QUANTIZER_H

#include "methods/codebook/plane/plane.h"
#include "methods/codebook/plane/viterbi.h"

// The mean squared error of coefficients well above the step, in squared steps. Coefficients with
// less variance than this are not worth a bit: it is the water level of rate-distortion theory.
#define WATER_LEVEL 0.25F

typedef struct {
    const trellis *code;
    ecgz_simd simd;
    viterbi_space *space; // Scratch.
} quantizer_tools;

// Coefficients laid out for the search, with what their values are likely to cost.
typedef struct quantizer quantizer;

// For steps within an octave of `step`. The coefficients must outlast it unchanged. Those too
// large for a plane are cut down. NULL if memory runs out.
quantizer *quantizer_new(const quantizer_tools *tools, const wavelet_bands *bands,
                         const float *coefficients, float step, arena *memory);

// Writes the values for `step`, to a plane that is zero or was last written by this quantizer.
void quantizer_run(const quantizer *self, float step, plane *result);

// Both at once, to a plane of zeros. False if memory runs out.
bool quantize(const quantizer_tools *tools, const float *coefficients, float step, plane *result);

// The step that leaves, with this trellis, the error that WATER_LEVEL promises for `step`.
float step_with(const trellis *code, float step);

// The code of the step nearest to `step`.
int step_code_near(float step);

#endif
