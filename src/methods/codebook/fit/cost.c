#include "methods/codebook/fit/cost.h"

#include <math.h>

#include "base/numbers.h"

enum {
    SUM_STRETCH = 4096, // Floats add up this many numbers well enough.
    MEDIAN_SAMPLE = 127,
    STEP_ITERATIONS = 12,
};

// A coefficient costs this many bits more each time its square doubles, around the step.
static const float BITS_A_DOUBLING = 1.6F;
// The error of a coefficient is its own square, up to this many squared steps.
static const float CLIPPING = 0.5F;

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

float likely_cost(const vector_kernels *kernels, const float *coefficients, size_t count,
                  float step)
{
    float gain = 1 / (BITS_A_DOUBLING * BIT_ERROR * step * step);
    float_span span = {coefficients, count};
    return BITS_A_DOUBLING * (float)sum_over(kernels->log_energy, span, gain);
}

double likely_error(const vector_kernels *kernels, const float_span *parts, size_t part_count,
                    float step)
{
    double sum = 0;
    for (size_t i = 0; i < part_count; i++)
        sum += sum_over(kernels->clipped_energy, parts[i], CLIPPING * step * step);
    return sum;
}

// The error is nearly a power of the step, so the secant method on logarithms is quick.
float likely_step(const vector_kernels *kernels, const float_span *parts, size_t part_count,
                  double squared_error)
{
    if (!isfinite(squared_error))
        return INFINITY;
    double step = 3 * sqrt(squared_error / (double)(parts[0].count + parts[part_count - 1].count));
    double error = likely_error(kernels, parts, part_count, (float)step);
    if (error < squared_error &&
        likely_error(kernels, parts, part_count, INFINITY) <= squared_error)
        return INFINITY;
    double power = 1.2;
    for (int i = 0; i < STEP_ITERATIONS; i++) {
        double change = CLAMP(log(squared_error / MAX(error, 1e-9)) / power, -1.5, 1.5);
        step *= exp(change);
        if (fabs(change) < 0.06)
            break;
        double next = likely_error(kernels, parts, part_count, (float)step);
        power = CLAMP(log(MAX(next, 1e-9) / MAX(error, 1e-9)) / change, 0.04, 2);
        error = next;
    }
    return (float)step;
}

float typical_of(const float *values, size_t count)
{
    float sorted[MEDIAN_SAMPLE] = {0};
    size_t taken = MIN(count, MEDIAN_SAMPLE);
    for (size_t i = 0; i < taken; i++) {
        float value = values[i * count / taken];
        size_t place = i;
        for (; place > 0 && sorted[place - 1] > value; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = value;
    }
    return sorted[taken / 2];
}
