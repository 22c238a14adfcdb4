#include "methods/codebook/model/paint.h"

// The shape of the `rank`th beat of a class, or NULL if it has none.
static const float *beat_shape(const painter *self, int class, size_t rank)
{
    const frame *shared = self->shared;
    const sheet *means = &self->source->means.page;
    const class_modes *modes = &self->source->modes;
    const float *mean = (self->parts & PAINT_MEANS) && means->shape_count > 0
                            ? shape_in(shared, means->shapes, (size_t) class)
                            : NULL;
    if (!(self->parts & PAINT_MODES) || modes->firsts[class] == modes->firsts[class + 1])
        return mean;
    size_t length = shared->beats.length;
    float *beat = shape_in(shared, self->beat, 0);
    if (mean)
        memcpy(beat, mean, length * sizeof *beat);
    else
        memset(beat, 0, length * sizeof *beat);
    for (size_t i = modes->firsts[class]; i < modes->firsts[class + 1]; i++)
        shared->kernels->add_scaled(beat, shape_in(shared, modes->page.shapes, i),
                                    modes->list[i].weights[rank], length);
    return beat;
}

static void paint_beats(painter *self, stretch target)
{
    const rhythm *beats = &self->shared->beats;
    ptrdiff_t reach = (ptrdiff_t)beats->length + SHAPE_MARGIN;
    for (; self->next < beats->count; self->next++) {
        if (sample_at(window_start(beats, self->next)) + reach > target.first)
            break;
        self->passed[beats->classes[self->next]]++;
    }
    size_t ranks[MAX_CLASSES];
    memcpy(ranks, self->passed, sizeof ranks);
    for (size_t i = self->next; i < beats->count; i++) {
        int32_t start = window_start(beats, i);
        if (sample_at(start) - SHAPE_MARGIN >= target.first + (ptrdiff_t)target.count)
            break;
        const float *shape = beat_shape(self, beats->classes[i], ranks[beats->classes[i]]++);
        if (shape)
            place_shape(&self->shared->shifts, shape, beats->length, start, target);
    }
}

void paint(painter *self, stretch target)
{
    paint_beats(self, target);
    if (self->parts & PAINT_TONES)
        add_tones(self->shared, &self->source->tones, 1, target);
}

bool paint_whole(const frame *shared, const lead *source, int parts, float *signal, arena *memory)
{
    painter brush = {shared, source, parts, .beat = new_shapes(shared, 1, memory)};
    if (brush.beat)
        paint(&brush, (stretch){signal, 0, shared->count});
    return brush.beat != NULL;
}

void add_mixes(const frame *shared, const lead *leads, size_t index, float sign,
               float *coefficients)
{
    mix_sources sources = variation_sources(leads, index);
    for (int zone = 0; zone < MIX_ZONES; zone++)
        add_mix(shared, &leads[index].blends[zone], &sources, sign, zone_edge(shared, zone),
                zone_edge(shared, zone + 1), coefficients);
}

void residual_coefficients(const frame *shared, const lead *leads, size_t index,
                           float *coefficients)
{
    const lead *self = &leads[index];
    shared->kernels->scale(coefficients, self->residual.values, residual_step(self), shared->count);
    apply_focus(shared, &self->finer, 1, coefficients);
    add_mixes(shared, leads, index, 1, coefficients);
}

bool add_variation(const frame *shared, const lead *source, float *work, float *coefficients)
{
    if (source->modes.page.shape_count == 0 && source->tones.count == 0)
        return true;
    arena scratch = {0};
    float *painted = arena_alloc(&scratch, shared->count, sizeof *painted);
    bool done = painted && paint_whole(shared, source, PAINT_VARIATION, painted, &scratch);
    if (done) {
        wavelet_forward(shared->kernels, &shared->bands, painted, painted, work);
        shared->kernels->add_scaled(coefficients, work, 1, shared->count);
    }
    arena_free(&scratch);
    return done;
}

sample_limits limits_of(const lead *source, const track *signal)
{
    int32_t offset = CLAMP(source->offset, signal->low, signal->high);
    int64_t low = MAX((int64_t)signal->low - offset, -MAX_SWING);
    int64_t high = MIN((int64_t)signal->high - offset, MAX_SWING);
    return (sample_limits){offset, (float)low, (float)high};
}
