#include "methods/codebook/model/means.h"

enum {
    MEANS_WAVELET,
    MEANS_SOME_RATIONAL,
    MEANS_NONE
};

static void code_rationals(model_coder *coder, class_means *self)
{
    if (is_decoding(coder))
        self->rationals =
            arena_alloc(coder->memory, self->page.shape_count, sizeof *self->rationals);
    bit_model flags = {0};
    for (size_t i = 0; i < self->page.shape_count && !has_failed(coder); i++)
        if (code_flag(&coder->range, &flags, is_rational(&self->rationals[i])))
            code_rational(coder, &self->rationals[i]);
}

void code_means(model_coder *coder, const frame *shared, size_t source_count, int near_step,
                const plane *sibling, class_means *self)
{
    int64_t kind = self->page.shape_count == 0 ? MEANS_NONE
                   : self->rationals           ? MEANS_SOME_RATIONAL
                                               : MEANS_WAVELET;
    kind = code_count(coder, NUMBER_MEANS, kind, MEANS_NONE);
    if (kind == MEANS_NONE)
        return;
    self->page.shape_count = (size_t)shared->beats.class_count;
    code_mix(coder, source_count, &(mix){0}, &self->blend);
    if (kind == MEANS_SOME_RATIONAL)
        code_rationals(coder, self);
    code_sheet(coder, shared, near_step, sibling, &self->page);
}

static bool transform_rationals(const frame *shared, class_means *self, arena *memory)
{
    size_t length = shared->beats.length;
    float *stored = arena_alloc(memory, plane_length(&self->page.values), sizeof *stored);
    double *work = arena_alloc(memory, length, sizeof *work);
    if (memory->failed)
        return false;
    for (size_t i = 0; i < self->page.shape_count; i++)
        if (is_rational(&self->rationals[i]))
            add_rational(&self->rationals[i], step_of(self->page.step_code), length, work,
                         stored + i * length);
    wavelet_forward(shared->kernels, &self->page.values.bands, stored, stored, self->coefficients);
    return true;
}

bool expand_means(const frame *shared, const mix_sources *sources, class_means *self, arena *memory)
{
    if (self->page.shape_count == 0)
        return true;
    size_t count = plane_length(&self->page.values);
    self->coefficients = arena_alloc(memory, count, sizeof *self->coefficients);
    if (!self->coefficients || (self->rationals && !transform_rationals(shared, self, memory)))
        return false;
    add_mix(shared, &self->blend, sources, 1, 0, count, self->coefficients);
    shared->kernels->add_scaled(self->coefficients, self->page.values.values,
                                step_of(self->page.step_code), count);
    double members[MAX_CLASSES];
    for (size_t i = 0; i < self->page.shape_count; i++)
        members[i] = (double)shared->beats.members[i];
    return unfold_sheet(shared, self->coefficients, members, &self->page, memory);
}

void report_means(const frame *shared, const class_means *self, size_t track_index,
                  block_report *report)
{
    for (size_t i = 0; i < self->page.shape_count; i++) {
        mt_system system = self->rationals ? rational_system(&self->rationals[i]) : (mt_system){0};
        double poles[2 * MT_MAX_POLES];
        int multiplicity[MT_MAX_POLES];
        for (size_t k = 0; k < system.architecture.pole_count; k++) {
            poles[2 * k] = system.poles[k].re;
            poles[2 * k + 1] = system.poles[k].im;
            multiplicity[k] = system.architecture.multiplicity[k];
        }
        shape_view view = {
            .track = track_index,
            .beat_count = shared->beats.members[i],
            .values = shape_in(shared, self->page.shapes, i),
            .length = shared->beats.length,
            .anchor = shared->beats.anchor,
            .pole_count = system.architecture.pole_count,
            .poles = poles,
            .multiplicity = multiplicity,
        };
        report->shape_count++;
        report->rational_shape_count += view.pole_count > 0;
        if (report->on_shape)
            report->on_shape(report->context, &view);
    }
}
