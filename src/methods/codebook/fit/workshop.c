#include "methods/codebook/fit/workshop.h"

#include <math.h>
#include <stdlib.h>

enum {
    SUM_STRETCH = 4096, // Floats add up this many numbers well enough.
    STEP_ITERATIONS = 12,
};

// A coefficient costs this many bits more each time its square doubles, around the step.
static const float BITS_A_DOUBLING = 0.8F;
// The error of a coefficient is its own square, up to this many squared steps.
static const float CLIPPING = 0.5F;

model_coder *trial_coder(const workshop *shop)
{
    *shop->trial = *shop->fresh;
    shop->trial->range = range_encoder(NULL);
    return shop->trial;
}

typedef float energy_kernel(const float *values, float parameter, size_t count);

static double sum_over(energy_kernel *kernel, float_span span, float parameter)
{
    size_t whole = span.count / VECTOR_LANES * VECTOR_LANES;
    double sum = 0;
    for (size_t first = 0; first < whole; first += SUM_STRETCH)
        sum += kernel(span.values + first, parameter, MIN(whole - first, SUM_STRETCH));
    if (whole == span.count)
        return sum;
    float rest[VECTOR_LANES] = {0};
    memcpy(rest, span.values + whole, (span.count - whole) * sizeof *rest);
    return sum + kernel(rest, parameter, VECTOR_LANES);
}

float likely_cost(const workshop *shop, const float *coefficients, size_t count, float step)
{
    float gain = 1 / (BITS_A_DOUBLING * BIT_ERROR * step * step);
    float_span span = {coefficients, count};
    return BITS_A_DOUBLING * (float)sum_over(shop->shared->kernels->log_energy, span, gain);
}

static double error_at(const workshop *shop, const float_span *parts, size_t part_count,
                       double limit)
{
    double sum = 0;
    for (size_t i = 0; i < part_count; i++)
        sum += sum_over(shop->shared->kernels->clipped_energy, parts[i], (float)MIN(limit, 1e30));
    return sum;
}

// The error is nearly a power of the limit, so the secant method on logarithms is quick.
float likely_step(const workshop *shop, const float_span *parts, size_t part_count,
                  double squared_error)
{
    if (!isfinite(squared_error))
        return INFINITY;
    double limit = 4 * squared_error / (double)parts[0].count;
    double error = error_at(shop, parts, part_count, limit);
    if (error < squared_error && error_at(shop, parts, part_count, INFINITY) <= squared_error)
        return INFINITY;
    double power = 0.6;
    for (int i = 0; i < STEP_ITERATIONS; i++) {
        double change = CLAMP(log(squared_error / MAX(error, 1e-9)) / power, -3, 3);
        limit *= exp(change);
        if (fabs(change) < 0.15)
            break;
        double next = error_at(shop, parts, part_count, limit);
        power = CLAMP(log(MAX(next, 1e-9) / MAX(error, 1e-9)) / change, 0.02, 1);
        error = next;
    }
    return (float)sqrt(limit / CLIPPING);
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

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float median_of(float *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_floats);
    return values[count / 2];
}
