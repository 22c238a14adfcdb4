#include "methods/codebook/model/shifter.h"

#include <string.h>

#include "dsp/circle.h"

enum {
    REACH = FILTER_TAPS / 2
};

// sinc(x) under a raised cosine that ends at +-5.
static double tap_at(int sixteenths)
{
    if (sixteenths % SUBSAMPLES == 0)
        return sixteenths == 0;
    double x = (double)sixteenths / SUBSAMPLES;
    return circle_point(x / 2).im / (PI * x) * (0.5 + 0.5 * circle_point(x / 10).re);
}

void shifter_init(shifter *self, ecgz_simd simd)
{
    self->kernels = vector_kernels_for(simd);
    for (int delay = 0; delay < SUBSAMPLES; delay++) {
        double taps[FILTER_TAPS];
        double sum = 0;
        for (int i = 0; i < FILTER_TAPS; i++) {
            taps[i] = tap_at((i - REACH) * SUBSAMPLES + delay);
            sum += taps[i];
        }
        for (int i = 0; i < FILTER_TAPS; i++)
            self->taps[delay][i] = (float)(taps[i] / sum);
    }
}

void place_shape(const shifter *self, const float *shape, size_t length, int32_t start,
                 stretch target)
{
    ptrdiff_t origin = sample_at(start) - target.first;
    ptrdiff_t from = MAX(origin - SHAPE_MARGIN / 2, 0);
    ptrdiff_t to = MIN(origin + (ptrdiff_t)length + SHAPE_MARGIN / 2, (ptrdiff_t)target.count);
    if (from < to)
        self->kernels->add_filtered(target.values + from, shape + (from - origin - REACH),
                                    self->taps[start & (SUBSAMPLES - 1)], (size_t)(to - from));
}

void lift_window(const shifter *self, const float *signal, int32_t start, size_t length,
                 float *window)
{
    if (start % SUBSAMPLES == 0) {
        memcpy(window, signal + sample_at(start), length * sizeof *window);
        return;
    }
    memset(window, 0, length * sizeof *window);
    self->kernels->add_filtered(window, signal + (sample_at(start) + 1 - REACH),
                                self->taps[SUBSAMPLES - (start & (SUBSAMPLES - 1))], length);
}
