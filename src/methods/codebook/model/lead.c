#include "methods/codebook/model/lead.h"

// A plane that is nearly empty, like that of a lead derived from others, says little of the next.
static const plane *better_sibling(const plane *old, const plane *fresh)
{
    if (!old || !fresh->values)
        return fresh->values ? fresh : old;
    size_t count = plane_length(old) / 4;
    return 3 * count_filled(fresh->values, count) > count_filled(old->values, count) ? fresh : old;
}

void pass_context(const lead *self, lead_context *context)
{
    context->source_count = MIN(context->source_count + 1, MAX_SOURCES);
    context->step_code = self->step_code;
    context->means = better_sibling(context->means, &self->means.page.values);
    context->residual = better_sibling(context->residual, &self->residual);
}

static void code_tones(model_coder *coder, const frame *shared, lead *self)
{
    self->tones.count =
        (size_t)code_count(coder, NUMBER_TONES, (int64_t)self->tones.count, MAX_TONES);
    if (self->tones.count == 0)
        return;
    if (is_decoding(coder))
        self->tones.list = arena_alloc(coder->memory, self->tones.count, sizeof *self->tones.list);
    for (size_t i = 0; i < self->tones.count && !has_failed(coder); i++)
        code_tone(coder, shared, self->step_code, &self->tones.list[i]);
}

void code_residual(model_coder *coder, const frame *shared, const lead_context *context,
                   plane *residual)
{
    plane_hints hints = {PLANE_RESIDUAL, shared->rate, marks_of(&shared->beats), context->residual};
    code_new_plane(coder, &hints, shared->count, shared->bands.count - 1, residual);
}

void code_lead(model_coder *coder, const frame *shared, const lead_context *context, lead *self)
{
    self->offset = (int32_t)code_change(coder, NUMBER_OFFSET, self->offset, INT32_MAX);
    self->step_code = code_step(coder, NUMBER_RESIDUAL_STEP, self->step_code, context->step_code);
    bill(coder, PART_RESIDUAL);
    if (shared->beats.count > 0) {
        code_means(coder, shared, context->source_count, self->step_code, context->means,
                   &self->means);
        bill(coder, PART_SHAPES);
        code_modes(coder, shared, self->step_code, &self->modes);
    }
    code_tones(coder, shared, self);
    for (int i = 0; i < MIX_ZONES; i++)
        code_mix(coder, context->source_count, likely_blend(self, ZONE_ORDER[i]),
                 &self->blends[ZONE_ORDER[i]]);
    code_residual(coder, shared, context, &self->residual);
    if (!plane_is_empty(&self->residual)) {
        self->step_fraction =
            (int)code_raw(&coder->range, STEP_FRACTION_BITS, (uint64_t)self->step_fraction);
        code_focus(coder, shared, &self->finer);
    }
    bill(coder, PART_RESIDUAL);
    code_corrections(coder, shared->count, &self->fixes);
    bill(coder, PART_CORRECTIONS);
}

mix_sources mean_sources(const lead *leads, size_t index)
{
    mix_sources sources = {.count = MIN(index, MAX_SOURCES)};
    for (size_t s = 0; s < sources.count; s++)
        sources.coefficients[s] = leads[index - 1 - s].means.coefficients;
    return sources;
}

mix_sources variation_sources(const lead *leads, size_t index)
{
    mix_sources sources = {.count = MIN(index, MAX_SOURCES)};
    for (size_t s = 0; s < sources.count; s++)
        sources.coefficients[s] = leads[index - 1 - s].variation;
    return sources;
}
