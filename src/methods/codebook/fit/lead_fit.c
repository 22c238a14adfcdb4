#include "methods/codebook/fit/lead_fit.h"

#include <math.h>

#include "methods/codebook/fit/focus_fit.h"
#include "methods/codebook/fit/landing.h"
#include "methods/codebook/fit/means_fit.h"
#include "methods/codebook/fit/mix_fit.h"
#include "methods/codebook/fit/modes_fit.h"
#include "methods/codebook/fit/rational_fit.h"
#include "methods/codebook/fit/sketch.h"
#include "methods/codebook/fit/tones_fit.h"
#include "methods/codebook/model/paint.h"

// The means take out some error that cost no bits to leave, so the step will grow.
static const float GROWTH_BY_MEANS = 1.15F;
// Modes lie mostly around the QRS complex, where the focus will make the step finer.
static const float FINER_FOR_MODES = 0.8F;
static const float GROWTH_BY_FOCUS = 0.3F; // In octaves, for each of focus.

typedef struct {
    const workshop *shop;
    const frame *shared;
    const lead_room *room;
    const survey *source;
    lead *leads;
    size_t index;
    lead *self;
    float saving; // About the bits that the means save.
    float step;   // The latest estimate; infinite if nothing more need be coded.
} lead_fitter;

static bool is_stuck(const lead_fitter *fit)
{
    return fit->shop->memory->failed;
}

static void paint_afresh(const lead_fitter *fit, const lead *source, int parts)
{
    memset(fit->room->painted, 0, fit->shared->count * sizeof(float));
    paint_whole(fit->shared, source, parts, fit->room->painted, fit->shop->memory);
}

// Paints parts of a lead, and takes them out of the room's signal.
static void take_out(const lead_fitter *fit, const lead *source, int parts)
{
    paint_afresh(fit, source, parts);
    fit->shared->kernels->add_scaled(fit->room->signal, fit->room->painted, -1, fit->shared->count);
}

static void transform(const lead_fitter *fit)
{
    const lead_room *room = fit->room;
    wavelet_forward(fit->shared->kernels, &fit->shared->bands, room->signal, room->filtered,
                    room->coefficients);
}

// Fits the mixes of the variation, and takes them out of the room's coefficients.
static void take_out_mixes(const lead_fitter *fit)
{
    mix_sources sources = variation_sources(fit->leads, fit->index);
    for (int i = 0; i < MIX_ZONES; i++) {
        int zone = ZONE_ORDER[i];
        mix_goal goal = {&sources,
                         fit->room->coefficients,
                         zone_edge(fit->shared, zone),
                         zone_edge(fit->shared, zone + 1),
                         MIN(fit->step, 4 * fit->source->step),
                         likely_blend(fit->self, zone)};
        fit->self->blends[zone] = fit_mix(fit->shop, &goal);
    }
    add_mixes(fit->shared, fit->leads, fit->index, -1, fit->room->coefficients);
}

static void estimate_step(lead_fitter *fit, float_span sheet_rest)
{
    float_span parts[2] = {{fit->room->coefficients, fit->shared->count}, sheet_rest};
    fit->step = step_within(fit->shop, fit->source, parts, COUNT_OF(parts));
}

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
    transform(fit);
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

static float_span sketch_rest(const lead_fitter *fit)
{
    return sketch_signal(fit->shared->kernels, fit->room->signal, fit->shared->count,
                         fit->shop->sketch_room);
}

static void go_without_means(lead_fitter *fit)
{
    fit->saving = 0;
    fit->self->means = (class_means){0};
    load_signal(fit->source, fit->room->signal);
    memset(fit->room->painted, 0, fit->shared->count * sizeof(float));
}

// Gives the lead its means, if they pay, and leaves the rest as the room's signal.
static void take_out_means(lead_fitter *fit)
{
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

static bool has_mixes(const lead *self)
{
    for (int zone = 0; zone < MIX_ZONES; zone++)
        if (!mix_is_empty(&self->blends[zone]))
            return true;
    return false;
}

// Leaves the room's signal without what the mixes predict, and estimates the step from it.
static void take_out_prediction(lead_fitter *fit)
{
    const frame *shared = fit->shared;
    if (fit->index == 0) {
        float_span rest = sketch_rest(fit);
        fit->step = step_within(fit->shop, fit->source, &rest, 1);
        return;
    }
    transform(fit);
    take_out_mixes(fit);
    estimate_step(fit, (float_span){0});
    if (has_mixes(fit->self))
        wavelet_inverse(shared->kernels, &shared->bands, fit->room->coefficients,
                        fit->room->signal);
}

static void take_out_tones_and_modes(lead_fitter *fit)
{
    const workshop *shop = fit->shop;
    const lead_room *room = fit->room;
    fit->self->tones = fit_tones(shop, room->signal, fit->step, 0, 0);
    if (fit->self->tones.count > 0) {
        float_span rest = sketch_rest(fit);
        fit->step = step_within(shop, fit->source, &rest, 1);
    }
    if (isfinite(fit->step) && shop->options->beat_modes && shop->pace->mode_count > 0 &&
        fit->shared->beats.count > 0 && !is_stuck(fit)) {
        filter_signal(fit->shared, room->signal, room->filtered);
        fit_modes(shop, room->filtered, FINER_FOR_MODES * fit->step, &fit->self->modes);
    }
    bool has_modes = fit->self->modes.page.shape_count > 0;
    if (has_modes && !is_stuck(fit))
        take_out(fit, fit->self, PAINT_MODES);
    if ((has_modes || fit->self->tones.count > 0) && !is_stuck(fit))
        paint_afresh(fit, fit->self, PAINT_ALL);
}

// A limit on the largest error, where that binds, already keeps the error from heaping up.
static void add_focus(lead_fitter *fit)
{
    const error_budget *budget = fit->source->budget;
    if (isinf(fit->step) || fit->step >= budget->largest)
        return;
    double mean_square = budget->squared_sum / (double)fit->shared->count;
    fit->self->finer = fit_focus(fit->shop, fit->room->coefficients, fit->step, mean_square);
    fit->step *= rough_exp2(GROWTH_BY_FOCUS * (float)fit->self->finer.at_beats / FOCUS_AN_OCTAVE);
}

static bool add_residual(const lead_fitter *fit, const lead_task *task)
{
    const workshop *shop = fit->shop;
    const frame *shared = fit->shared;
    const lead_room *room = fit->room;
    bool is_source = fit->index + 1 < task->whole->lead_count;
    float *coefficients = room->filtered;
    if (is_source)
        coefficients = fit->self->variation =
            arena_alloc(shop->memory, shared->count, sizeof(float));
    if (!plane_init(&fit->self->residual, shared->count, shared->bands.count - 1, shop->memory) ||
        is_stuck(fit))
        return false;
    attempter tries = {shop,
                       fit->source,
                       fit->leads,
                       fit->index,
                       room->coefficients,
                       room->painted,
                       .coefficients = coefficients,
                       .signal = room->signal};
    if (!land_on_budget(&tries, task->context, fit->step))
        return false;
    if (is_source && !add_variation(shared, fit->self, room->signal, coefficients))
        shop->memory->failed = true;
    return !is_stuck(fit);
}

bool fit_lead(const workshop *shop, const lead_room *room, const lead_task *task, float *saving)
{
    lead *leads = task->whole->leads;
    lead_fitter fit = {shop,
                       shop->shared,
                       room,
                       task->source,
                       leads,
                       task->index,
                       &leads[task->index],
                       .step = task->source->step};
    *fit.self = (lead){.track = task->source->index, .offset = task->source->offset};
    if (fit.shared->beats.count > 0)
        take_out_means(&fit);
    else
        go_without_means(&fit);
    *saving += fit.saving;
    if (is_stuck(&fit))
        return false;
    take_out_prediction(&fit);
    if (isfinite(fit.step) && !is_stuck(&fit))
        take_out_tones_and_modes(&fit);
    transform(&fit);
    estimate_step(&fit, (float_span){0});
    add_focus(&fit);
    if (is_stuck(&fit) || !add_residual(&fit, task))
        return false;
    // A step that nothing uses is cheapest as a repeat.
    class_means *means = &fit.self->means;
    if (means->page.shape_count > 0 && plane_is_empty(&means->page.values) && !means->rationals)
        means->page.step_code = fit.self->step_code;
    return true;
}
