#include "methods/codebook/fit/lead_fitter.h"

#include "methods/codebook/fit/mix_fit.h"
#include "methods/codebook/fit/sketch.h"

void paint_afresh(const lead_fitter *fit, const lead *source, int parts)
{
    memset(fit->room->painted, 0, fit->shared->count * sizeof(float));
    paint_whole(fit->shared, source, parts, fit->room->painted, fit->shop->memory);
}

void take_out(const lead_fitter *fit, const lead *source, int parts)
{
    paint_afresh(fit, source, parts);
    fit->shared->kernels->add_scaled(fit->room->signal, fit->room->painted, -1, fit->shared->count);
}

void transform_rest(const lead_fitter *fit)
{
    const lead_room *room = fit->room;
    wavelet_forward(fit->shared->kernels, &fit->shared->bands, room->signal, room->filtered,
                    room->coefficients);
}

void take_out_mixes(const lead_fitter *fit)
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

void estimate_step(lead_fitter *fit, float_span sheet_rest)
{
    float_span parts[2] = {{fit->room->coefficients, fit->shared->count}, sheet_rest};
    fit->step = step_within(fit->shop, fit->source, parts, COUNT_OF(parts));
}

float_span sketch_rest(const lead_fitter *fit)
{
    return sketch_signal(fit->shared->kernels, fit->room->signal, fit->shared->count,
                         fit->shop->sketch_room);
}
