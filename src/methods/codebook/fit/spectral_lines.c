#include "methods/codebook/fit/spectral_lines.h"

#include <math.h>

#include "dsp/circle.h"
#include "dsp/fft.h"
#include "methods/codebook/fit/cost.h"

enum {
    MOST_WINDOWS = 24,
    LINE_REACH = 2,   // Bins to each side that a line spreads over.
    FLOOR_REACH = 12, // And that the spectrum around it is judged from.
};

// A line has this many times the power around it.
static const float PROMINENCE = 2.2F;
static const float CHANCE_PROMINENCE = 5.0F; // What one window's noise may add to that.

// The squared mean of the magnitudes, on which bursts of noise weigh little. White noise of mean
// square 1 gives about 1. Returns the number of windows.
static size_t measure_spectrum(const float *signal, size_t count, size_t window, float *power,
                               arena *scratch)
{
    size_t bins = analytic_bin_count(window);
    fft *plan = fft_new(scratch, window);
    double *taper = arena_alloc(scratch, window, sizeof *taper);
    double *samples = arena_alloc(scratch, window, sizeof *samples);
    complex_number *spectrum = arena_alloc(scratch, bins, sizeof *spectrum);
    if (scratch->failed)
        return 0;
    complex_number turn = circle_point(1 / (double)window);
    complex_number point = {1, 0};
    for (size_t i = 0; i < window; i++, point = complex_multiply(point, turn))
        taper[i] = 0.5 - 0.5 * point.re;
    size_t windows = MIN(2 * count / window - 1, MOST_WINDOWS);
    for (size_t w = 0; w < windows; w++) {
        const float *start = signal + (count - window) / MAX(windows - 1, 1) * w;
        for (size_t i = 0; i < window; i++)
            samples[i] = taper[i] * start[i];
        analytic_spectrum(plan, samples, window, spectrum);
        for (size_t k = 0; k < bins; k++)
            power[k] += (float)complex_magnitude(spectrum[k]) / (float)windows;
    }
    for (size_t k = 0; k < bins; k++)
        power[k] *= power[k] * (float)window * 2 / 3;
    return windows;
}

static bool is_peak(const float *power, float prominence)
{
    for (int gap = 1; gap <= LINE_REACH; gap++)
        if (power[0] <= power[-gap] || power[0] < power[gap])
            return false;
    return power[0] > prominence * MIN(power[-LINE_REACH - 1], power[LINE_REACH + 1]);
}

static spectral_line line_at(const float *power, size_t bin, size_t window)
{
    spectral_line line = {.noise = typical_of(power + bin - FLOOR_REACH, 2 * FLOOR_REACH + 1)};
    float moment = 0;
    for (int gap = -LINE_REACH; gap <= LINE_REACH; gap++) {
        float excess = MAX(power[(ptrdiff_t)bin + gap] - line.noise, 0);
        line.mean_square += excess;
        moment += (float)gap * excess;
    }
    line.turns = ((double)bin + moment / (line.mean_square + 1e-20F)) / (double)window;
    line.mean_square *= 2 / (float)window;
    return line;
}

size_t find_lines(const float *signal, size_t count, size_t window, spectral_line *lines,
                  size_t most, arena *scratch)
{
    size_t bins = analytic_bin_count(window);
    float *power = arena_alloc(scratch, bins, sizeof *power);
    bool measurable = window > 0 && count >= window;
    size_t windows = measurable ? measure_spectrum(signal, count, window, power, scratch) : 0;
    if (windows == 0)
        return 0;
    float prominence = PROMINENCE + CHANCE_PROMINENCE / (float)windows;
    size_t found = 0;
    for (size_t bin = 3 * (size_t)FLOOR_REACH; bin + FLOOR_REACH < bins; bin++) {
        if (!is_peak(power + bin, prominence))
            continue;
        spectral_line line = line_at(power, bin, window);
        if (power[bin] < prominence * line.noise)
            continue;
        size_t place = found;
        for (found = MIN(found + 1, most);
             place > 0 && lines[place - 1].mean_square < line.mean_square; place--)
            if (place < most)
                lines[place] = lines[place - 1];
        if (place < most)
            lines[place] = line;
    }
    return found;
}
