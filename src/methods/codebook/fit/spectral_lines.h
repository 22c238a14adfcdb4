// Finds the narrow peaks in a signal's spectrum.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_SPECTRAL_LINES_H
#define ECGZ_METHODS_CODEBOOK_FIT_SPECTRAL_LINES_H

#include "base/arena.h"

typedef struct {
    double turns;      // Its frequency, for each sample.
    float mean_square; // Of the line alone.
    float noise;       // That of white noise as strong as the spectrum around it.
} spectral_line;

// Writes up to `most` lines, the strongest first, and returns how many. Peaks narrower than one
// turn in `window` samples count as lines. `scratch` says if memory ran out.
size_t find_lines(const float *signal, size_t count, size_t window, spectral_line *lines,
                  size_t most, arena *scratch);

#endif
