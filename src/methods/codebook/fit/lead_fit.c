#include "methods/codebook/fit/lead_fit.h"

#include <math.h>

#include "methods/codebook/fit/focus_fit.h"
#include "methods/codebook/fit/landing.h"
#include "methods/codebook/fit/lead_means.h"
#include "methods/codebook/fit/modes_fit.h"
#include "methods/codebook/fit/tones_fit.h"
#include "methods/codebook/fit/windows.h"

// Modes lie mostly around the QRS complex, where the focus will make the step finer.
static const float FINER_FOR_MODES = 0.8F;
static const float GROWTH_BY_FOCUS = 0.06F; // In octaves, for each of focus.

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
    transform_rest(fit);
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
    attempter tries = {.shop = shop,
                       .source = fit->source,
                       .leads = fit->leads,
                       .index = fit->index,
                       .target = room->coefficients,
                       .painted = room->painted,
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
    lead_fitter fit = {.shop = shop,
                       .shared = shop->shared,
                       .room = room,
                       .source = task->source,
                       .leads = leads,
                       .index = task->index,
                       .self = &leads[task->index],
                       .step = task->source->step};
    *fit.self = (lead){.track = task->source->index, .offset = task->source->offset};
    start_with_means(&fit);
    *saving += fit.saving;
    if (is_stuck(&fit))
        return false;
    take_out_prediction(&fit);
    if (isfinite(fit.step) && !is_stuck(&fit))
        take_out_tones_and_modes(&fit);
    transform_rest(&fit);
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
