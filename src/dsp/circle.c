#include "dsp/circle.h"

#include <float.h>

#include "base/numbers.h"

// Taylor's series, nested as 1 - x^2/(1*2) (1 - x^2/(3*4) (...)). Enough for |x| <= pi/4.
static complex_number point_near_one(double radians)
{
    static const double cosine_steps[] = {1.0 / 240, 1.0 / 182, 1.0 / 132, 1.0 / 90,
                                          1.0 / 56,  1.0 / 30,  1.0 / 12,  1.0 / 2};
    static const double sine_steps[] = {1.0 / 272, 1.0 / 210, 1.0 / 156, 1.0 / 110,
                                        1.0 / 72,  1.0 / 42,  1.0 / 20,  1.0 / 6};
    double square = radians * radians;
    double cosine = 1;
    double sine = 1;
    for (unsigned i = 0; i < COUNT_OF(cosine_steps); i++) {
        cosine = 1 - square * cosine_steps[i] * cosine;
        sine = 1 - square * sine_steps[i] * sine;
    }
    return (complex_number){cosine, radians * sine};
}

complex_number circle_point(double turns)
{
    static const complex_number quarter_turns[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    double quarters = 4 * turns;
    int64_t whole = (int64_t)(quarters + copysign(0.5, quarters));
    return complex_multiply(quarter_turns[whole & 3],
                            point_near_one((quarters - (double)whole) * (PI / 2)));
}

// Free of branches, since a swarm's angles are random. The ratio is the tangent of the angle from
// the diagonal, and the polynomial is that of Abramowitz and Stegun, 4.4.47.
double circle_turns(complex_number value)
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

polar_code polar_quantize(complex_number value, int bits)
{
    int32_t steps = (int32_t)1 << bits;
    double radius = complex_magnitude(value) * steps + 0.5;
    int32_t angle = (int32_t)((circle_turns(value) + 1) * steps + 0.5) & (steps - 1);
    return (polar_code){.angle = radius < 1 ? 0 : (uint16_t)angle,
                        .radius = (uint16_t)MIN(radius, steps - 1)};
}

complex_number polar_value(polar_code code, int bits)
{
    double step = 1.0 / ((int32_t)1 << bits);
    return complex_scale(code.radius * step, circle_point(code.angle * step));
}
