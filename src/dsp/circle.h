// Angles and points on the unit circle without libm: the same bits on every platform, so decoders
// may use them. Angles are in turns, which makes their reduction exact.
#ifndef ECGZ_DSP_CIRCLE_H
#define ECGZ_DSP_CIRCLE_H

#include <float.h>
#include <stdint.h>

#include "base/numbers.h"
#include "dsp/complex_number.h"

// The cosine and sine of `turns` * 2 pi, to within 1e-15. `turns` must be within +-2^50.
complex_number circle_point(double turns);

// The argument of `value`, from -1/2 to 1/2, to within 3e-6 turns.
// Free of branches, so that loops over it vectorize. The ratio is the tangent of the angle from
// the diagonal, and the polynomial is that of Abramowitz and Stegun, 4.4.47.
static inline double circle_turns(complex_number value)
{
    double across = fabs(value.re);
    double up = fabs(value.im);
    double ratio = (up - across) / (up + across + DBL_MIN);
    double square = ratio * ratio;
    double series = -0.0851330 + square * 0.0208351;
    series = 0.9998660 + square * (-0.3302995 + square * (0.1801410 + square * series));
    double from_vertical = 0.125 - ratio * series * (0.5 / PI);
    return copysign(0.25 - copysign(from_vertical, value.re), value.im);
}

// A point of a polar grid on the unit disc. With b bits for each field, the steps are 2 pi / 2^b
// and 1 / 2^b (the paper's section VI-C3).
typedef struct {
    uint16_t angle;
    uint16_t radius;
} polar_code;

enum {
    MAX_POLAR_BITS = 16
};

// Rounds the angle and the radius of a finite value; a radius past the grid's edge is brought in.
static inline polar_code polar_quantize(complex_number value, int bits)
{
    int32_t steps = (int32_t)1 << bits;
    double unlimited = complex_magnitude(value) * steps + 0.5;
    int32_t radius = (int32_t)MIN(unlimited, steps - 1);
    int32_t angle = (int32_t)((circle_turns(value) + 1) * steps + 0.5) & (steps - 1);
    return (polar_code){.angle = (uint16_t)(radius > 0 ? angle : 0), .radius = (uint16_t)radius};
}

complex_number polar_value(polar_code code, int bits);

#endif
