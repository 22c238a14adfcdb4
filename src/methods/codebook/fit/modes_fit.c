#include "methods/codebook/fit/modes_fit.h"

#include <math.h>

#include "methods/codebook/fit/means_fit.h"
#include "methods/codebook/fit/mode_search.h"

enum {
    FEWEST_MEMBERS = 5
};

typedef struct {
    const workshop *shop;
    const float *filtered;
    float step;
    wavelet_bands bands; // Of a row.
    float *rows;
    float *window, *share;
    float *stored; // The shapes found, as a sheet holds them.
    size_t most;   // That it has room for.
    float noise;   // Left in class 0, in squared steps.
} modes_fitter;

static void gather_rows(const modes_fitter *self, int class)
{
    const frame *shared = self->shop->shared;
    const rhythm *beats = &shared->beats;
    float *row = self->rows;
    float scale = 1 / self->step;
    for (size_t i = 0; i < beats->count; i++) {
        if (beats->classes[i] != class)
            continue;
        lift_window(&shared->shifts, self->filtered, window_start(beats, i), beats->length,
                    self->window);
        share_weights(shared, i, self->share);
        for (size_t j = 0; j < beats->length; j++)
            self->window[j] *= scale * self->share[j];
        remove_mean(self->window, beats->length);
        wavelet_forward(shared->kernels, &self->bands, self->window, self->window, row);
        row += beats->length;
    }
}

static void fit_class(modes_fitter *self, int class, class_modes *modes, arena *scratch)
{
    const frame *shared = self->shop->shared;
    size_t length = shared->beats.length;
    size_t *count = &modes->page.shape_count;
    size_t allowed = MIN((size_t)self->shop->pace->mode_count, most_modes(shared));
    size_t end = MIN(*count + allowed, self->most);
    gather_rows(self, class);
    mode_search *search =
        mode_search_new(self->shop, self->rows, shared->beats.members[class], scratch);
    if (!search)
        return;
    size_t first = *count;
    while (*count < end &&
           find_mode(search, *count > first ? &modes->list[*count - 1].values : NULL,
                     &modes->list[*count], self->stored + *count * length))
        ++*count;
    for (int round = 0; round < self->shop->pace->mode_rounds; round++)
        for (size_t i = first; i<*count && * count> first + 1 && !self->shop->memory->failed; i++)
            refit_mode(search, i > first ? &modes->list[i - 1].values : NULL, &modes->list[i],
                       self->stored + i * length);
    for (size_t i = first; i < *count && !self->shop->memory->failed; i++) {
        float *stored = self->stored + i * length;
        wavelet_inverse(shared->kernels, &self->bands, stored, self->window);
        shared->kernels->scale(stored, self->window,
                               self->step * (float)sqrt(weights_squared_norm(&modes->list[i])),
                               length);
    }
    if (class == 0)
        self->noise = leftover_noise(search);
}

static void store_shapes(const modes_fitter *self, class_modes *modes)
{
    const workshop *shop = self->shop;
    sheet *page = &modes->page;
    wavelet_bands bands = wavelet_bands_of(page->shape_count * shop->shared->beats.length,
                                           sheet_levels(shop->shared));
    // There are fewer modes than beats, so the rows have room for them.
    wavelet_forward(shop->shared->kernels, &bands, self->stored, self->stored, self->rows);
    page->step_code = step_code_near(self->step * step_for_sheet(1, self->noise));
    quantize_plane(shop, self->rows, &bands, step_of(page->step_code), &page->values, shop->memory);
    if (!shop->memory->failed)
        expand_modes(shop->shared, modes, shop->memory);
}

void fit_modes(const workshop *shop, const float *filtered, float step, class_modes *modes)
{
    const rhythm *beats = &shop->shared->beats;
    size_t length = beats->length;
    arena scratch = {0};
    modes_fitter self = {shop, filtered, step,
                         .bands = wavelet_bands_of(length, sheet_levels(shop->shared) - 1)};
    self.most = MIN(beats->members[0], MAX_SHEET_SHAPES);
    self.most = MIN(self.most, most_shapes(length, shop->shared->count));
    self.rows = arena_alloc(&scratch, beats->members[0] * length, sizeof(float));
    self.stored = arena_alloc(&scratch, self.most * length, sizeof(float));
    self.window = arena_alloc(&scratch, length, sizeof(float));
    self.share = arena_alloc(&scratch, length, sizeof(float));
    modes->list = arena_alloc(shop->memory, self.most, sizeof *modes->list);
    for (int class = 0; class < beats->class_count; class ++) {
        if (!scratch.failed && !shop->memory->failed && beats->members[class] >= FEWEST_MEMBERS)
            fit_class(&self, class, modes, &scratch);
        modes->firsts[class + 1] = (uint16_t)modes->page.shape_count;
    }
    if (modes->page.shape_count > 0 && !shop->memory->failed)
        store_shapes(&self, modes);
    release(shop, &scratch);
}
