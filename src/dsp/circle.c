#include "dsp/circle.h"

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

complex_number polar_value(polar_code code, int bits)
{
    double step = 1.0 / ((int32_t)1 << bits);
    return complex_scale(code.radius * step, circle_point(code.angle * step));
}
