#include "methods/codebook/model/sheet.h"

#include <math.h>

void code_sheet(model_coder *coder, const frame *shared, int near_step, const plane *sibling,
                sheet *self)
{
    static const uint8_t ONE_CLASS[MAX_SHEET_SHAPES] = {0};
    const rhythm *beats = &shared->beats;
    coder->damaged |= self->shape_count > most_shapes(beats->length, shared->count);
    self->step_code = code_step(coder, NUMBER_SHEET_STEP, self->step_code, near_step);
    int32_t anchors[MAX_SHEET_SHAPES];
    for (size_t i = 0; i < self->shape_count; i++)
        anchors[i] = (int32_t)(i * beats->length + beats->anchor) * SUBSAMPLES;
    plane_hints hints = {
        PLANE_SHAPES, shared->rate, {anchors, ONE_CLASS, self->shape_count}, sibling};
    code_new_plane(coder, &hints, self->shape_count * beats->length, sheet_levels(shared),
                   &self->values);
}

void unfilter_shape(const frame *shared, const float *stored, double squared_norm, float *shape)
{
    size_t length = shared->beats.length;
    float scale = (float)(1 / sqrt(MAX(squared_norm, 1)));
    float leak = leak_of(&shared->beats, shared->rate);
    // Without its mean, the shape comes back to 0 at the end of its window.
    float mean = 0;
    for (size_t i = 0; i < length; i++)
        mean += stored[i];
    mean /= (float)length;
    float sum = 0;
    for (size_t i = 0; i < length; i++) {
        float value = scale * (stored[i] - mean);
        shape[i] = value + leak * sum;
        sum += value;
    }
}

bool unfold_sheet(const frame *shared, const float *coefficients, const double *squared_norms,
                  sheet *self, arena *memory)
{
    float *stored = arena_alloc(memory, plane_length(&self->values), sizeof *stored);
    self->shapes = new_shapes(shared, self->shape_count, memory);
    if (memory->failed)
        return false;
    wavelet_inverse(shared->kernels, &self->values.bands, coefficients, stored);
    for (size_t i = 0; i < self->shape_count; i++)
        unfilter_shape(shared, stored + i * shared->beats.length, squared_norms[i],
                       shape_in(shared, self->shapes, i));
    return true;
}
