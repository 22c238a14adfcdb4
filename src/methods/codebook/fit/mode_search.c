#include "methods/codebook/fit/mode_search.h"

#include <math.h>

#include "base/random.h"
#include "methods/codebook/fit/windows.h"

enum {
    SAMPLE_ROWS = 400, // The early iterations see about this many.
};

static const float WILD_ROW = 2.0F; // Times the usual energy: rows with more count less.
// No mode is taken to explain this share of a coefficient's variance, nor this much in all.
static const float OWN_SHARE = 0.2F;
static const float NOISE_FLOOR = 2 * WATER_LEVEL;
// A weight's step, over the one whose error would match the noise in its estimate.
static const float WEIGHT_STEPS = 0.87F;
// likely_cost understates what a mode saves by about this factor.
static const float SAVING_GAIN = 1.35F;
static const float MODE_BITS = 60.0F; // Besides its weights and its shape.

struct mode_search {
    const workshop *shop;
    const vector_kernels *kernels;
    float *rows;
    size_t count, length;
    float cost;                    // Of the rows.
    float *trusts, *scores;        // For each row.
    float *weights, *coefficients; // Likewise.
    float *variances, *probe;      // For each coefficient.
    random_source random;
};

static float *row_of(const mode_search *self, size_t index)
{
    return self->rows + index * self->length;
}

static size_t sample_stride(const mode_search *self)
{
    return self->count / SAMPLE_ROWS + 1;
}

mode_search *mode_search_new(const workshop *shop, float *rows, size_t count, arena *memory)
{
    size_t length = shop->shared->beats.length;
    mode_search *self = arena_alloc(memory, 1, sizeof *self);
    float *by_row = arena_alloc(memory, 4 * count, sizeof *by_row);
    float *by_place = arena_alloc(memory, 2 * length, sizeof *by_place);
    if (memory->failed)
        return NULL;
    *self = (mode_search){
        .shop = shop,
        .kernels = shop->shared->kernels,
        .rows = rows,
        .count = count,
        .length = length,
        .cost = likely_cost(shop->shared->kernels, rows, count * length, 1),
        .trusts = by_row,
        .scores = by_row + count,
        .weights = by_row + 2 * count,
        .coefficients = by_row + 3 * count,
        .variances = by_place,
        .probe = by_place + length,
        .random = {shop->options->seed},
    };
    for (size_t i = 0; i < count; i++)
        self->scores[i] = self->kernels->dot(row_of(self, i), row_of(self, i), length);
    return self;
}

float leftover_noise(const mode_search *self)
{
    return typical_of(self->scores, self->count) / (float)self->length;
}

// Sets the trusts and the variances, from the rows' energies in `scores`.
static void take_stock(mode_search *self)
{
    float usual = WILD_ROW * typical_of(self->scores, self->count) + 1e-6F;
    for (size_t i = 0; i < self->count; i++)
        self->trusts[i] = trust_in(self->scores[i], usual);
    float total = 0;
    memset(self->variances, 0, self->length * sizeof *self->variances);
    for (size_t i = 0; i < self->count; i += sample_stride(self)) {
        const float *row = row_of(self, i);
        float trust = self->trusts[i];
        for (size_t j = 0; j < self->length; j++)
            self->variances[j] += trust * row[j] * row[j];
        total += trust;
    }
    self->kernels->scale(self->variances, self->variances, 1 / total, self->length);
}

// The probe's product with a row is its best weight for `shape`, which is scaled so that weights
// have a variance of 1. Returns the variance of that estimate's error.
static float aim_probe(mode_search *self, const float *shape)
{
    for (size_t j = 0; j < self->length; j++) {
        float noise = MAX(self->variances[j] - shape[j] * shape[j], OWN_SHARE * self->variances[j]);
        self->probe[j] = shape[j] / MAX(noise, NOISE_FLOOR);
    }
    float doubt = 1 / (self->kernels->dot(self->probe, shape, self->length) + 1e-9F);
    self->kernels->scale(self->probe, self->probe, doubt, self->length);
    return doubt;
}

// One step of the power method.
static void improve_shape(mode_search *self, size_t stride, float *shape)
{
    aim_probe(self, shape);
    memset(shape, 0, self->length * sizeof *shape);
    float energy = 1e-9F;
    float total = 0;
    for (size_t i = 0; i < self->count; i += stride) {
        float weight = self->kernels->dot(row_of(self, i), self->probe, self->length);
        self->kernels->add_scaled(shape, row_of(self, i), self->trusts[i] * weight, self->length);
        energy += self->trusts[i] * weight * weight;
        total += self->trusts[i];
    }
    self->kernels->scale(shape, shape, 1 / sqrtf(energy * total), self->length);
}

static void guess_shape(mode_search *self, float *shape)
{
    for (size_t j = 0; j < self->length; j++)
        shape[j] = (float)(random_uniform(&self->random) - 0.5) * sqrtf(self->variances[j]);
    for (int i = 0; i < 2 * self->shop->pace->mode_iterations; i++)
        improve_shape(self, sample_stride(self), shape);
    for (int i = 0; i < self->shop->pace->mode_iterations / 4; i++)
        improve_shape(self, 1, shape);
}

// Quantizes `weights`, in steps, at the depth that costs least. Returns the bits.
static float quantize_weights(mode_search *self, const plane *sibling, plane *best)
{
    const workshop *shop = self->shop;
    float least = INFINITY;
    int levels = 0;
    for (int choice = 0; choice < WEIGHT_LEVEL_CHOICES; choice++) {
        wavelet_bands bands = wavelet_bands_of(self->count, weight_levels(self->count, choice));
        wavelet_forward(self->kernels, &bands, self->weights, self->scores, self->coefficients);
        float cost = likely_cost(shop->shared->kernels, self->coefficients, self->count, 1);
        levels = cost < least ? bands.count - 1 : levels;
        least = MIN(cost, least);
    }
    wavelet_bands bands = wavelet_bands_of(self->count, levels);
    wavelet_forward(self->kernels, &bands, self->weights, self->scores, self->coefficients);
    quantize_plane(shop, self->coefficients, &bands, 1, best, shop->memory);
    if (shop->memory->failed)
        return INFINITY;
    code_weights(trial_coder(shop), self->count, sibling, best);
    wavelet_inverse(self->kernels, &bands, best->values, self->weights);
    return trial_bits(shop);
}

// The shape that suits the quantized weights best.
static void refit_shape(mode_search *self, float *shape)
{
    memset(shape, 0, self->length * sizeof *shape);
    float energy = 1e-9F;
    for (size_t i = 0; i < self->count; i++) {
        float weight = self->trusts[i] * self->weights[i];
        if (weight != 0)
            self->kernels->add_scaled(shape, row_of(self, i), weight, self->length);
        energy += weight * self->weights[i];
    }
    self->kernels->scale(shape, shape, 1 / energy, self->length);
}

// Adds `sign` times the mode to the rows, and returns their cost.
static float add_mode(mode_search *self, const float *shape, float sign)
{
    float cost = 0;
    for (size_t i = 0; i < self->count; i++) {
        float *row = row_of(self, i);
        self->kernels->add_scaled(row, shape, sign * self->weights[i], self->length);
        self->scores[i] = self->kernels->dot(row, row, self->length);
        cost += likely_cost(self->kernels, row, self->length, 1);
    }
    return cost;
}

// Gives a shape its weights, refits it to them, and returns the bits of both.
static float weigh_shape(mode_search *self, const plane *sibling, mode *found, float *shape)
{
    float step = WEIGHT_STEPS * sqrtf(aim_probe(self, shape) / WATER_LEVEL);
    for (size_t i = 0; i < self->count; i++)
        self->weights[i] = self->kernels->dot(row_of(self, i), self->probe, self->length) / step;
    float bits = quantize_weights(self, sibling, &found->values);
    if (self->shop->memory->failed)
        return INFINITY;
    refit_shape(self, shape);
    float norm = (float)sqrt(MAX(weights_squared_norm(found), 1));
    return bits + likely_cost(self->kernels, shape, self->length, 1 / norm);
}

bool find_mode(mode_search *self, const plane *sibling, mode *found, float *shape)
{
    take_stock(self);
    guess_shape(self, shape);
    float price = MODE_BITS + weigh_shape(self, sibling, found, shape);
    float cost = add_mode(self, shape, -1);
    bool pays = SAVING_GAIN * (self->cost - cost) > price;
    self->cost = pays ? cost : add_mode(self, shape, 1);
    return pays;
}

void refit_mode(mode_search *self, const plane *sibling, mode *found, float *shape)
{
    wavelet_inverse(self->kernels, &found->values.bands, found->values.values, self->weights);
    add_mode(self, shape, 1);
    take_stock(self);
    float spread = (float)sqrt(MAX(weights_squared_norm(found), 1) / (double)self->count);
    self->kernels->scale(shape, shape, spread, self->length);
    improve_shape(self, 1, shape);
    weigh_shape(self, sibling, found, shape);
    self->cost = add_mode(self, shape, -1);
}
