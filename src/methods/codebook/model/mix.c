#include "methods/codebook/model/mix.h"

// Wander, the P and T waves, the QRS complex and muscle noise each relate the leads differently.
static const double ZONE_TOPS_HZ[MIX_ZONES - 1] = {1.4, 11, 44};
static const double RATE_IF_UNKNOWN = 360;

enum {
    MIX_REPEATED,
    MIX_NEW,
    MIX_EMPTY
};

bool mix_is_empty(const mix *self)
{
    return mixes_match(self, &(mix){0});
}

size_t zone_edge(const frame *shared, int zone)
{
    if (zone == 0 || zone == MIX_ZONES)
        return zone == 0 ? 0 : shared->count;
    int band = shared->bands.count;
    double top = (shared->rate > 0 ? shared->rate : RATE_IF_UNKNOWN) / 2;
    for (; band > 0 && top > 1.5 * ZONE_TOPS_HZ[zone - 1]; band--)
        top /= 2;
    return shared->bands.edge[band];
}

void add_mix(const frame *shared, const mix *self, const mix_sources *sources, float sign,
             size_t first, size_t end, float *coefficients)
{
    for (size_t s = 0; s < sources->count; s++)
        if (self->weights[s] != 0 && sources->coefficients[s])
            shared->kernels->add_scaled(coefficients + first, sources->coefficients[s] + first,
                                        sign * mix_gain(self, s), end - first);
}

void code_mix(model_coder *coder, size_t source_count, const mix *previous, mix *self)
{
    if (source_count == 0)
        return;
    int64_t change = mixes_match(self, previous) ? MIX_REPEATED
                     : mix_is_empty(self)        ? MIX_EMPTY
                                                 : MIX_NEW;
    change = code_count(coder, NUMBER_MIX_CHANGE, change, MIX_EMPTY);
    if (change != MIX_NEW) {
        *self = change == MIX_REPEATED ? *previous : (mix){0};
        return;
    }
    self->shift = (int32_t)code_count(coder, NUMBER_MIX_SHIFT, self->shift, MAX_MIX_SHIFT);
    for (size_t s = 0; s < source_count; s++)
        self->weights[s] =
            (int32_t)code_change(coder, NUMBER_MIX_WEIGHT, self->weights[s], MAX_MIX_WEIGHT);
}
