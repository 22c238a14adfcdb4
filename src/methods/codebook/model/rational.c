#include "methods/codebook/model/rational.h"

#include <math.h>

mt_system rational_system(const rational_shape *self)
{
    mt_system system = {.architecture = self->architecture};
    for (int i = 0; i < self->architecture.pole_count; i++)
        system.poles[i] = polar_value(self->poles[i], SHAPE_POLE_BITS);
    return system;
}

void code_rational(model_coder *coder, rational_shape *self)
{
    mt_architecture *architecture = &self->architecture;
    architecture->pole_count =
        (uint8_t)(1 + code_once(coder, 1, architecture->pole_count - 1, MT_MAX_POLES - 1));
    for (int i = 0; i < architecture->pole_count; i++) {
        uint8_t *multiplicity = &architecture->multiplicity[i];
        *multiplicity = (uint8_t)(1 + code_once(coder, 4, *multiplicity - 1, MT_MAX_COEFFICIENTS));
        polar_code *pole = &self->poles[i];
        pole->angle = (uint16_t)code_raw(&coder->range, SHAPE_POLE_BITS, pole->angle);
        pole->radius = (uint16_t)code_raw(&coder->range, SHAPE_POLE_BITS, pole->radius);
    }
    size_t count = mt_coefficient_count(architecture);
    coder->damaged |= count > MT_MAX_COEFFICIENTS;
    code_new_plane(coder, &(plane_hints){.kind = PLANE_RATIONAL}, 2 * count, 0,
                   &self->coefficients);
}

void add_rational(const rational_shape *self, float step, size_t length, double *work,
                  float *values)
{
    mt_system system = rational_system(self);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    const float *parts = self->coefficients.values;
    for (size_t i = 0; i < mt_coefficient_count(&self->architecture); i++)
        coefficients[i] = (complex_number){parts[2 * i], parts[2 * i + 1]};
    mt_synthesize(&system, coefficients, work, length);
    double scale = step * sqrt(2 / (double)length);
    for (size_t i = 0; i < length; i++)
        values[i] += (float)CLAMP(scale * work[i], -FLT_MAX, FLT_MAX);
}
