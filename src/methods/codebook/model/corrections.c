#include "methods/codebook/model/corrections.h"

// A sample that is off is often next to another, and then off to the same side.
static void code_list(model_coder *coder, size_t sample_count, corrections *self)
{
    bit_model turns[3] = {0};
    bool was_negative = false;
    int64_t next = 0;
    for (size_t i = 0; i < self->count && !coder->damaged; i++) {
        correction *fix = &self->list[i];
        int64_t gap = code_count(coder, NUMBER_CORRECTION_GAP, fix->sample - next,
                                 (int64_t)sample_count - 1 - next);
        was_negative ^=
            code_flag(&coder->range, &turns[MIN(gap, 2)], (fix->units < 0) != was_negative);
        int64_t size = fix->units < 0 ? -fix->units : fix->units;
        size = 1 + code_count(coder, NUMBER_CORRECTION_SIZE, size - 1, INT32_MAX - 1);
        *fix = (correction){(uint32_t)(next + gap), (int32_t)(was_negative ? -size : size)};
        next += gap + 1;
    }
}

void code_corrections(model_coder *coder, size_t sample_count, corrections *self)
{
    self->count =
        (size_t)code_count(coder, NUMBER_CORRECTIONS, (int64_t)self->count, (int64_t)sample_count);
    if (self->count == 0)
        return;
    self->unit = 1 + (int32_t)code_once(coder, 2, self->unit - 1, INT32_MAX - 1);
    if (is_decoding(coder))
        self->list = arena_alloc(coder->memory, self->count, sizeof *self->list);
    if (!has_failed(coder))
        code_list(coder, sample_count, self);
}

void apply_corrections(const corrections *self, const track *signal)
{
    for (size_t i = 0; i < self->count; i++) {
        int32_t *sample = &signal->samples[self->list[i].sample];
        int64_t moved = *sample + (int64_t)self->list[i].units * self->unit;
        *sample = (int32_t)CLAMP(moved, signal->low, signal->high);
    }
}
