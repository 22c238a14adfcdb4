// Angles and points on the unit circle without libm: the same bits on every platform, so decoders
// may use them. Angles are in turns, which makes their reduction exact.
#ifndef ECGZ_DSP_CIRCLE_H
#define ECGZ_DSP_CIRCLE_H

#include <stdint.h>

#include "dsp/complex_number.h"

// The cosine and sine of `turns` * 2 pi, to within 1e-15. `turns` must be within +-2^50.
complex_number circle_point(double turns);

// The argument of `value`, from -1/2 to 1/2, to within 3e-6 turns.
double circle_turns(complex_number value);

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
polar_code polar_quantize(complex_number value, int bits);
complex_number polar_value(polar_code code, int bits);

#endif
