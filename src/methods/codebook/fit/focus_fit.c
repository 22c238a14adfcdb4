#include "methods/codebook/fit/focus_fit.h"

#include <math.h>

enum {
    SAMPLED_BEATS = 200
};

// The mean squared error to aim for at the most, over that of the whole lead.
static const float AT_BEATS = 0.46F;
static const float IN_CELLS = 2.3F;
// The error is about this power of the step.
static const float BEATS_POWER = 1.2F;
static const float CELLS_POWER = 1.6F;

typedef struct {
    const frame *shared;
    const float *coefficients;
    float step;
    double mean_square;
} residual_view;

static double error_in(const residual_view *view, extent samples)
{
    const frame *shared = view->shared;
    float_span parts[MAX_WAVELET_LEVELS];
    size_t count = 0;
    for (int band = first_focused_band(shared); band < shared->bands.count; band++) {
        extent own = coefficients_at(shared, band, samples);
        parts[count++] = (float_span){view->coefficients + own.from, own.to - own.from};
    }
    return likely_error(shared->kernels, parts, count, view->step);
}

static double focus_for(double excess, float power)
{
    return excess > 1 ? FOCUS_AN_OCTAVE * log2(excess) / power : 0;
}

static int focus_at_beats(const residual_view *view, int most)
{
    const rhythm *beats = &view->shared->beats;
    double error = 0;
    double samples = 1;
    for (size_t i = 0; i < beats->count; i += beats->count / SAMPLED_BEATS + 1) {
        extent around = around_beat(view->shared, i, first_focused_band(view->shared));
        error += error_in(view, around);
        samples += (double)(around.to - around.from);
    }
    double level = focus_for(error / samples / (AT_BEATS * view->mean_square), BEATS_POWER);
    return (int)MIN(level + 0.5, most);
}

// Cells are judged in pairs, which last about as long as a beat.
static uint8_t *focus_in_cells(const residual_view *view, arena *memory)
{
    size_t length = cell_length(view->shared);
    size_t count = cell_count(view->shared);
    double allowed = IN_CELLS * view->mean_square * 2 * (double)length;
    if (2 * (double)length * WATER_LEVEL * view->step * view->step <= allowed)
        return NULL;
    uint8_t *cells = NULL;
    double before = 0;
    for (size_t i = 0; i < count; i++) {
        double error = error_in(view, (extent){i * length, (i + 1) * length});
        double level = focus_for((before + error) / allowed, CELLS_POWER);
        before = error;
        if (level == 0)
            continue;
        cells = cells ? cells : arena_alloc(memory, count, sizeof *cells);
        if (!cells)
            return NULL;
        cells[i] = (uint8_t)((int)MIN(level + 2, MAX_FOCUS) / 2 * 2);
        cells[i - (i > 0)] = MAX(cells[i - (i > 0)], cells[i]);
    }
    return cells;
}

focus fit_focus(const workshop *shop, float *coefficients, float step, double mean_square)
{
    residual_view view = {shop->shared, coefficients, step, mean_square};
    focus result = {focus_at_beats(&view, shop->pace->most_focus),
                    focus_in_cells(&view, shop->memory)};
    apply_focus(shop->shared, &result, -1, coefficients);
    return result;
}
