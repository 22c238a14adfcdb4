#include "methods/codebook/model/tone.h"

#include <math.h>

#include "dsp/circle.h"

void carrier_init(carrier *self, const frame *shared, uint32_t frequency)
{
    self->turns = frequency / (double)((uint64_t)2 << frequency_bits(shared));
    complex_number turn = circle_point(self->turns);
    complex_number point = {1, 0};
    for (size_t i = 0, spacing = cell_length(shared); i < spacing; i++) {
        self->cosines[i] = (float)point.re;
        self->sines[i] = (float)point.im;
        point = complex_multiply(point, turn);
    }
}

void code_tone(model_coder *coder, const frame *shared, int near_step, tone *self)
{
    self->frequency = (uint32_t)code_raw(&coder->range, frequency_bits(shared), self->frequency);
    self->step_code = code_step(coder, NUMBER_SHEET_STEP, self->step_code, near_step);
    size_t count = knot_count(shared);
    for (int part = 0; part < 2; part++) {
        plane_hints hints = {.kind = PLANE_TONE, .sibling = part ? &self->parts[0] : NULL};
        code_new_plane(coder, &hints, count, deepest_levels(count), &self->parts[part]);
    }
}

bool expand_tone(const frame *shared, tone *self, arena *memory)
{
    size_t count = knot_count(shared);
    float scale = step_of(self->step_code) * sqrtf(2 / (float)cell_length(shared));
    for (int part = 0; part < 2; part++) {
        float *knots = self->knots[part] = arena_alloc(memory, count, sizeof *knots);
        if (!knots)
            return false;
        wavelet_inverse(shared->kernels, &self->parts[part].bands, self->parts[part].values, knots);
        for (size_t i = 0; i < count; i++)
            knots[i] *= scale;
    }
    return true;
}

void add_tone(const frame *shared, const tone *self, float sign, stretch target)
{
    carrier wave;
    carrier_init(&wave, shared, self->frequency);
    size_t spacing = cell_length(shared);
    complex_number turn = circle_point(wave.turns * (double)spacing);
    complex_number phase = {1, 0};
    for (size_t done = 0; done < target.count; done += spacing) {
        size_t sample = (size_t)target.first + done;
        phase = sample % TONE_STRETCH == 0 ? circle_point(wave.turns * (double)sample)
                                           : complex_multiply(phase, turn);
        float cosine = sign * (float)phase.re;
        float sine = sign * (float)phase.im;
        const float *re = self->knots[0] + sample / spacing;
        const float *im = self->knots[1] + sample / spacing;
        float ends[2][2];
        for (int end = 0; end < 2; end++) {
            ends[0][end] = re[end] * cosine - im[end] * sine;
            ends[1][end] = -(re[end] * sine + im[end] * cosine);
        }
        size_t count = MIN(spacing, target.count - done);
        const float *waves[2] = {wave.cosines, wave.sines};
        for (int part = 0; part < 2; part++)
            shared->kernels->add_ramped(target.values + done, waves[part], ends[part][0],
                                        (ends[part][1] - ends[part][0]) / (float)spacing, count);
    }
}
