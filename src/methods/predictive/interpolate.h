// Shifting a signal by part of a sample.
#ifndef ECGZ_METHODS_PREDICTIVE_INTERPOLATE_H
#define ECGZ_METHODS_PREDICTIVE_INTERPOLATE_H

#include <stddef.h>

enum {
    INTERPOLATION_REACH = 2
};

// Sets out[i] to the value at in[i + fraction], for a fraction from 0 to 1, on the cubic through
// the four nearest samples. Reads up to INTERPOLATION_REACH samples beyond each end.
static inline void interpolate(const float *restrict in, float fraction, ptrdiff_t count,
                               float *restrict out)
{
    float after = fraction + 1;
    float before = fraction - 1;
    float far = fraction - 2;
    float taps[4] = {fraction * before * far / -6, after * before * far / 2,
                     after * fraction * far / -2, after * fraction * before / 6};
    for (ptrdiff_t i = 0; i < count; i++)
        out[i] = taps[0] * in[i - 1] + taps[1] * in[i] + taps[2] * in[i + 1] + taps[3] * in[i + 2];
}

#endif
