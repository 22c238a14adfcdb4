#include "methods/codebook/model/focus.h"

// A beat's focus reaches this many coefficients from its QRS complex, or this far if less.
static const size_t REACH = 3;
static const double REACH_SECONDS = 0.12;

int first_focused_band(const frame *shared)
{
    return MAX(shared->bands.count + 1 - bit_length(cell_length(shared)), 1);
}

extent around_beat(const frame *shared, size_t beat, int band)
{
    const rhythm *beats = &shared->beats;
    size_t farthest = (size_t)MIN(REACH_SECONDS * shared->rate, MAX_WINDOW);
    size_t reach = MIN(REACH << level_of(shared, band), farthest);
    size_t peak = (size_t)beats->times[beat] / SUBSAMPLES;
    size_t next = beat + 1 < beats->count ? (size_t)beats->times[beat + 1] / SUBSAMPLES : SIZE_MAX;
    return (extent){peak - MIN(peak, reach), MIN(peak + reach, next - MIN(next, reach))};
}

static void code_cells(model_coder *coder, size_t count, uint8_t *cells)
{
    bit_model any[2] = {0};
    for (size_t i = 0; i < count; i++)
        if (code_flag(&coder->range, &any[i > 0 && cells[i - 1] > 0], cells[i] > 0))
            cells[i] = (uint8_t)(2 + 2 * code_count(coder, NUMBER_CELL_FOCUS, cells[i] / 2 - 1,
                                                    MAX_FOCUS / 2 - 1));
}

void code_focus(model_coder *coder, const frame *shared, focus *self)
{
    int64_t both = 2 * self->at_beats + (self->cells != NULL);
    both = code_count(coder, NUMBER_FOCUS, both, 2 * MAX_FOCUS + 1);
    self->at_beats = (int)both / 2;
    if (is_decoding(coder) && both % 2)
        self->cells = arena_alloc(coder->memory, cell_count(shared), sizeof *self->cells);
    if (self->cells)
        code_cells(coder, cell_count(shared), self->cells);
}

static void scale_at(const frame *shared, int band, extent samples, float factor,
                     float *coefficients)
{
    extent own = coefficients_at(shared, band, samples);
    for (size_t i = own.from; i < own.to; i++)
        coefficients[i] *= factor;
}

static float factor_of(int level, int sign)
{
    float factor = rough_exp2((float)-level / FOCUS_AN_OCTAVE);
    return sign > 0 ? factor : 1 / factor;
}

void apply_focus(const frame *shared, const focus *self, int sign, float *coefficients)
{
    size_t length = cell_length(shared);
    size_t beat_count = self->at_beats > 0 ? shared->beats.count : 0;
    size_t count = self->cells ? cell_count(shared) : 0;
    float at_beats = factor_of(self->at_beats, sign);
    for (int band = first_focused_band(shared); band < shared->bands.count; band++) {
        for (size_t i = 0; i < beat_count; i++)
            scale_at(shared, band, around_beat(shared, i, band), at_beats, coefficients);
        for (size_t i = 0; i < count; i++)
            if (self->cells[i] > 0)
                scale_at(shared, band, (extent){i * length, (i + 1) * length},
                         factor_of(self->cells[i], sign), coefficients);
    }
}
