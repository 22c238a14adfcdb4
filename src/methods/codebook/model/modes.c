#include "methods/codebook/model/modes.h"

static void code_counts(model_coder *coder, const frame *shared, class_modes *self)
{
    const rhythm *beats = &shared->beats;
    int64_t total =
        code_count(coder, NUMBER_MODES, (int64_t)self->page.shape_count, MAX_SHEET_SHAPES);
    self->page.shape_count = (size_t)total;
    for (int class = 0; class < beats->class_count; class ++) {
        int64_t first = self->firsts[class];
        int64_t count = total - first;
        if (count > 0 && class < beats->class_count - 1)
            count = code_once(coder, 0, self->firsts[class + 1] - first, count);
        self->firsts[class + 1] =
            (uint16_t)(first + checked(coder, count, 0, (int64_t)most_modes(shared)));
    }
}

void code_weights(model_coder *coder, size_t beat_count, const plane *sibling, plane *values)
{
    int choice = 0;
    while (!is_decoding(coder) && weight_levels(beat_count, choice) != values->bands.count - 1)
        choice++;
    choice = (int)code_count(coder, NUMBER_WEIGHT_LEVELS, choice, WEIGHT_LEVEL_CHOICES - 1);
    int levels = weight_levels(beat_count, choice);
    plane_hints hints = {.kind = PLANE_WEIGHTS};
    if (sibling && sibling->bands.count == levels + 1)
        hints.sibling = sibling;
    code_new_plane(coder, &hints, beat_count, levels, values);
}

void code_modes(model_coder *coder, const frame *shared, int near_step, class_modes *self)
{
    const rhythm *beats = &shared->beats;
    code_counts(coder, shared, self);
    if (self->page.shape_count == 0)
        return;
    code_sheet(coder, shared, near_step, NULL, &self->page);
    bill(coder, PART_SHAPES);
    if (is_decoding(coder))
        self->list = arena_alloc(coder->memory, self->page.shape_count, sizeof *self->list);
    for (int class = 0; class < beats->class_count; class ++)
        for (int i = self->firsts[class]; i < self->firsts[class + 1] && !has_failed(coder); i++)
            code_weights(coder, beats->members[class],
                         i > self->firsts[class] ? &self->list[i - 1].values : NULL,
                         &self->list[i].values);
    bill(coder, PART_WEIGHTS);
}

double weights_squared_norm(const mode *self)
{
    double sum = 0;
    for (size_t i = 0; i < plane_length(&self->values); i++)
        sum += (double)self->values.values[i] * self->values.values[i];
    return sum;
}

bool expand_modes(const frame *shared, class_modes *self, arena *memory)
{
    if (self->page.shape_count == 0)
        return true;
    double squared_norms[MAX_SHEET_SHAPES];
    for (size_t i = 0; i < self->page.shape_count; i++) {
        mode *each = &self->list[i];
        each->weights = arena_alloc(memory, plane_length(&each->values), sizeof *each->weights);
        if (!each->weights)
            return false;
        wavelet_inverse(shared->kernels, &each->values.bands, each->values.values, each->weights);
        squared_norms[i] = weights_squared_norm(each);
    }
    size_t count = plane_length(&self->page.values);
    float *coefficients = arena_alloc(memory, count, sizeof *coefficients);
    if (!coefficients)
        return false;
    shared->kernels->add_scaled(coefficients, self->page.values.values,
                                step_of(self->page.step_code), count);
    return unfold_sheet(shared, coefficients, squared_norms, &self->page, memory);
}
