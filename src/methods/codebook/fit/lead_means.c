#include "methods/codebook/fit/lead_means.h"

#include "methods/codebook/fit/means_fit.h"
#include "methods/codebook/fit/mix_fit.h"
#include "methods/codebook/fit/rational_fit.h"
#include "methods/codebook/fit/sketch.h"

// The means take out some error that cost no bits to leave, so the step will grow.
static const float GROWTH_BY_MEANS = 1.15F;

// The sheet's step depends on how much error is left for it once the mixes have done their part.
// This tries them on what the exact means leave.
static void rehearse_mixes(lead_fitter *fit, const exact_means *exact, float_span page,
                           arena *scratch)
{
    const frame *shared = fit->shared;
    size_t count = (size_t)shared->beats.class_count;
    lead trial = {.means.page = {count, .shapes = new_shapes(shared, count, scratch)}};
    if (scratch->failed)
        return;
    for (size_t i = 0; i < count; i++)
        unfilter_shape(shared, exact->stored + i * shared->beats.length,
                       (double)shared->beats.members[i],
                       shape_in(shared, trial.means.page.shapes, i));
    take_out(fit, &trial, PAINT_MEANS);
    transform_rest(fit);
    take_out_mixes(fit);
    estimate_step(fit, page);
    load_without_tones(shared, fit->source, fit->room->signal);
}

static void store_means(const lead_fitter *fit, exact_means *exact, const wavelet_bands *bands,
                        float *coefficients)
{
    const workshop *shop = fit->shop;
    class_means *means = &fit->self->means;
    means->page.shape_count = (size_t)fit->shared->beats.class_count;
    means->page.step_code = step_code_near(step_for_sheet(fit->step, exact->noise));
    if (shop->options->rational_shapes && shop->pace->rational_count > 0 &&
        mix_is_empty(&means->blend)) {
        fit_rationals(shop, exact->stored, means);
        wavelet_forward(fit->shared->kernels, bands, exact->stored, exact->stored, coefficients);
    }
    quantize_plane(shop, coefficients, bands, step_of(means->page.step_code), &means->page.values,
                   shop->memory);
    mix_sources sources = mean_sources(fit->leads, fit->index);
    if (!is_stuck(fit))
        expand_means(fit->shared, &sources, means, shop->memory);
}

static void add_means(lead_fitter *fit, arena *scratch)
{
    const frame *shared = fit->shared;
    filter_signal(shared, fit->room->signal, fit->room->filtered);
    exact_means exact = fit_means(fit->shop, fit->room->filtered, scratch);
    size_t count = (size_t)shared->beats.class_count * shared->beats.length;
    float *coefficients = arena_alloc(scratch, count, sizeof *coefficients);
    float *work = arena_alloc(scratch, count, sizeof *work);
    if (scratch->failed)
        return;
    wavelet_bands bands = wavelet_bands_of(count, sheet_levels(shared));
    wavelet_forward(shared->kernels, &bands, exact.stored, work, coefficients);
    fit->step *= GROWTH_BY_MEANS;
    fit->saving =
        -likely_cost(shared->kernels, coefficients, count, step_for_sheet(fit->step, exact.noise));
    if (fit->index > 0) {
        mix_sources sources = mean_sources(fit->leads, fit->index);
        mix *blend = &fit->self->means.blend;
        *blend = fit_mix(fit->shop, &(mix_goal){&sources, coefficients, 0, count,
                                                step_for_sheet(fit->step, 0), &(mix){0}});
        add_mix(shared, blend, &sources, -1, 0, count, coefficients);
        rehearse_mixes(fit, &exact, (float_span){coefficients, count}, scratch);
    }
    store_means(fit, &exact, &bands, coefficients);
}

static void go_without_means(lead_fitter *fit)
{
    fit->saving = 0;
    fit->self->means = (class_means){0};
    load_signal(fit->source, fit->room->signal);
    memset(fit->room->painted, 0, fit->shared->count * sizeof(float));
}

void start_with_means(lead_fitter *fit)
{
    if (fit->shared->beats.count == 0) {
        go_without_means(fit);
        return;
    }
    arena scratch = {0};
    load_without_tones(fit->shared, fit->source, fit->room->signal);
    add_means(fit, &scratch);
    release(fit->shop, &scratch);
    if (is_stuck(fit))
        return;
    take_out(fit, fit->self, PAINT_MEANS);
    float_span rest = sketch_rest(fit);
    float cost = likely_cost(fit->shared->kernels, rest.values, rest.count, fit->source->step);
    fit->saving += fit->source->plain_cost - sketch_expansion(fit->shared->count) * cost;
    add_tones(fit->shared, &fit->source->rough_tones, 1,
              (stretch){fit->room->signal, 0, fit->shared->count});
    if (fit->saving <= 0)
        go_without_means(fit);
}
