#include "varpro/hermite.h"

#include <math.h>

#include "base/numbers.h"

enum {
    TAYLOR_TERMS = 10,
    SQUARINGS = 12,
};

// Past this many dilations the Gaussian is below 1e-136. Calling it 0 keeps its square clear of
// subnormal numbers, which some processes flush and all compute slowly.
static const double GAUSSIAN_REACH = 25;

// exp(-x^2 / 2), to about 1e-12. The C library's exp differs between platforms.
static double gaussian(double x)
{
    if (!(fabs(x) < GAUSSIAN_REACH))
        return 0;
    double exponent = -x * x / (2 << SQUARINGS);
    double value = 1;
    for (int term = TAYLOR_TERMS; term > 0; term--)
        value = 1 + value * (exponent * (1.0 / term));
    for (int i = 0; i < SQUARINGS; i++)
        value *= value;
    return value;
}

void hermite_functions(double t, double dilation, size_t count, double *values)
{
    double x = t / dilation;
    double previous = 0;
    double current = gaussian(x) / sqrt(dilation * sqrt(PI));
    for (size_t order = 0; order < count; order++) {
        values[order] = current;
        double j = (double)order;
        double next = sqrt(2 / (j + 1)) * x * current - sqrt(j / (j + 1)) * previous;
        previous = current;
        current = next;
    }
}

// Every function is even or odd, so the left half and the middle settle it. Scales that half to
// make the whole a unit vector, mirrors it with the factor `parity`, and returns the former norm.
static double complete_from_half(double *function, size_t length, double parity)
{
    size_t half = length / 2;
    double energy = 0;
    for (size_t i = 0; i < half; i++)
        energy += function[i] * function[i];
    double norm = sqrt(2 * energy + (length % 2 ? function[half] * function[half] : 0));
    double scale = norm > 0 ? 1 / norm : 0;
    for (size_t i = 0; i < length - half; i++)
        function[i] *= scale;
    for (size_t i = 0; i < half; i++)
        function[length - 1 - i] = parity * function[i];
    return norm;
}

hermite_series hermite_series_start(size_t length, double dilation, double *room)
{
    hermite_series series = {length, room, room + length, .parity = 1};
    double centre = (double)(length - 1) / 2;
    for (int i = 0; i < (int)(length + 1) / 2; i++) {
        series.function[i] = gaussian((i - centre) / dilation);
        series.previous[i] = 0;
    }
    complete_from_half(series.function, length, series.parity);
    return series;
}

// Stieltjes's procedure: t times a function, less its part along the one before, is orthogonal
// to all so far.
void hermite_series_next(hermite_series *series)
{
    double centre = (double)(series->length - 1) / 2;
    double coupling = series->coupling;
    double *next = series->previous;
    double *current = series->function;
    for (int i = 0; i < (int)(series->length + 1) / 2; i++)
        next[i] = (i - centre) * current[i] - coupling * next[i];
    series->parity = -series->parity;
    series->coupling = complete_from_half(next, series->length, series->parity);
    series->previous = current;
    series->function = next;
}
