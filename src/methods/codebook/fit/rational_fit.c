#include "methods/codebook/fit/rational_fit.h"

#include <math.h>

#include "varpro/mt_search.h"

enum {
    SWARM_SIZE = 30,
    ITERATIONS = 20,
    POLE_COST_BITS = 2 * SHAPE_POLE_BITS + 6,
};

// Shapes are stored finely, so they want more coefficients than the paper's Table I offers.
static const mt_space SHAPE_SPACE = {
    8,
    {
        {1, {6}},
        {2, {3, 6}},
        {3, {3, 8, 3}},
        {3, {4, 12, 4}},
        {3, {6, 16, 6}},
        {3, {8, 22, 8}},
        {3, {12, 28, 10}},
        {3, {16, 32, 16}},
    },
};

typedef struct {
    const workshop *shop;
    size_t length;
    int step_code;
    mt_search *search;
    double *samples;
    float *rest, *coefficients, *work; // For each sample.
    arena *scratch;
} rational_fitter;

// Writes the coefficients' parts at the scale of wavelet coefficients, and returns how many.
static size_t split_parts(const rational_fitter *self, const mt_architecture *architecture,
                          const complex_number *coefficients, float *parts)
{
    double scale = sqrt((double)self->length / 2);
    size_t count = mt_coefficient_count(architecture);
    for (size_t i = 0; i < count; i++) {
        parts[2 * i] = (float)(scale * coefficients[i].re);
        parts[2 * i + 1] = (float)(scale * coefficients[i].im);
    }
    return 2 * count;
}

static double cost_of(void *context, const mt_candidate *candidate)
{
    const rational_fitter *self = context;
    const mt_architecture *architecture = &SHAPE_SPACE.architectures[candidate->architecture];
    float step = step_of(self->step_code);
    float parts[2 * MT_MAX_COEFFICIENTS];
    size_t count = split_parts(self, architecture, candidate->coefficients, parts);
    return likely_cost(self->shop->shared->kernels, parts, count, step) +
           POLE_COST_BITS * architecture->pole_count +
           candidate->squared_error / (BIT_ERROR * step * step);
}

// The real cost of a sheet of this one shape, after the bits that the trial coder has counted.
static float cost_as_sheet(const rational_fitter *self, const float *stored)
{
    const workshop *shop = self->shop;
    sheet page = {.shape_count = 1, .step_code = self->step_code};
    wavelet_bands bands = wavelet_bands_of(self->length, sheet_levels(shop->shared));
    wavelet_forward(shop->shared->kernels, &bands, stored, self->work, self->coefficients);
    float error = quantize_plane(shop, self->coefficients, &bands, step_of(self->step_code),
                                 &page.values, self->scratch);
    if (!shop->memory->failed)
        code_sheet(shop->trial, shop->shared, self->step_code, NULL, &page);
    return error + trial_bits(shop);
}

static rational_shape search_poles(rational_fitter *self, const float *stored)
{
    float step = step_of(self->step_code);
    for (size_t i = 0; i < self->length; i++)
        self->samples[i] = stored[i];
    mt_search_load(self->search, self->samples, self->length);
    mt_goal goal = {cost_of, self, true, 10 * step * step,
                    .random_seed = self->shop->options->seed};
    mt_choice choice = mt_search_run(self->search, &goal);
    rational_shape shape = {.architecture = SHAPE_SPACE.architectures[choice.architecture]};
    memcpy(shape.poles, choice.poles, sizeof shape.poles);

    mt_system system = rational_system(&shape);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    float parts[2 * MT_MAX_COEFFICIENTS];
    mt_search_coefficients(self->search, &system, coefficients);
    wavelet_bands bands =
        wavelet_bands_of(split_parts(self, &shape.architecture, coefficients, parts), 0);
    quantize_plane(self->shop, parts, &bands, step, &shape.coefficients, self->shop->memory);
    return shape;
}

static bool try_rational(rational_fitter *self, float *stored, rational_shape *result)
{
    rational_shape shape = search_poles(self, stored);
    if (self->shop->memory->failed)
        return false;
    memcpy(self->rest, stored, self->length * sizeof *stored);
    add_rational(&shape, -step_of(self->step_code), self->length, self->samples, self->rest);
    trial_coder(self->shop);
    float plain = cost_as_sheet(self, stored);
    code_rational(trial_coder(self->shop), &shape);
    if (!(cost_as_sheet(self, self->rest) < plain))
        return false;
    memcpy(stored, self->rest, self->length * sizeof *stored);
    *result = shape;
    return true;
}

void fit_rationals(const workshop *shop, float *stored, class_means *means)
{
    size_t length = shop->shared->beats.length;
    arena scratch = {0};
    mt_settings settings = {&SHAPE_SPACE, SHAPE_POLE_BITS, SWARM_SIZE,      ITERATIONS,
                            true,         length,          shop->tools.simd};
    rational_fitter self = {shop, length, means->page.step_code, .scratch = &scratch};
    self.search = mt_search_new(&scratch, &settings);
    self.samples = arena_alloc(&scratch, length, sizeof *self.samples);
    self.rest = arena_alloc(&scratch, length, sizeof(float));
    self.coefficients = arena_alloc(&scratch, length, sizeof(float));
    self.work = arena_alloc(&scratch, length, sizeof(float));
    rational_shape *shapes = arena_alloc(shop->memory, means->page.shape_count, sizeof *shapes);
    size_t count = MIN(means->page.shape_count, (size_t)shop->pace->rational_count);
    for (size_t i = 0; i < count && !scratch.failed && !shop->memory->failed; i++)
        if (try_rational(&self, stored + i * length, &shapes[i]))
            means->rationals = shapes;
    release(shop, &scratch);
}
