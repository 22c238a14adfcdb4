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
// A coefficient below this many squared steps is taken to become zero; any other, to be left with
// that error.
static const float LARGEST_DROPPED = 1.15F;
static const float CODED_ERROR = 0.24F;

// The stretch from `*first` on, which it moves past. The last is copied to `rest`, among zeros.
static float_span next_stretch(float_span span, size_t *first, float rest[VECTOR_LANES])
{
    size_t left = span.count - *first;
    float_span stretch = {span.values + *first,
                          MIN(left / VECTOR_LANES * VECTOR_LANES, SUM_STRETCH)};
    if (left < VECTOR_LANES) {
        memset(rest, 0, VECTOR_LANES * sizeof *rest);
        memcpy(rest, stretch.values, left * sizeof *rest);
        stretch = (float_span){rest, VECTOR_LANES};
    }
    *first += stretch.count;
    return stretch;
}

float likely_cost(const vector_kernels *kernels, const float *coefficients, size_t count,
                  float step)
{
    float gain = 1 / (BITS_A_DOUBLING * BIT_ERROR * step * step);
    float rest[VECTOR_LANES];
    double sum = 0;
    for (size_t first = 0; first < count;) {
        float_span stretch = next_stretch((float_span){coefficients, count}, &first, rest);
        sum += kernels->log_energy(stretch.values, gain, stretch.count);
    }
    return BITS_A_DOUBLING * (float)sum;
}

double likely_error(const vector_kernels *kernels, const float_span *parts, size_t part_count,
                    float step)
{
    float rest[VECTOR_LANES];
    double sum = 0;
    for (size_t i = 0; i < part_count; i++)
        for (size_t first = 0; first < parts[i].count;) {
            float_span stretch = next_stretch(parts[i], &first, rest);
            sum += kernels->clipped_energy(stretch.values, LARGEST_DROPPED * step * step,
                                           CODED_ERROR * step * step, stretch.count);
        }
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
