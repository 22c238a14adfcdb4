#include "methods/codebook/fit/mix_fit.h"

#include <math.h>

enum {
    SAMPLE_SIZE = 4096, // A longer zone is judged by this many of its coefficients.
    REWEIGHTINGS = 3,
    TARGET = MAX_SOURCES, // Its row, after the sources'.
    ROWS = MAX_SOURCES + 1,
};

static const float SOURCE_BITS = 2.5F; // A source must save this much to be worth a weight.
static const float KNEE_STEPS = 1.0F;  // Misses beyond this count less than their squares.
// What a small squared miss costs, and a weight's bits, against their face values.
static const float CURVATURE = 0.6F;
static const float MIX_PRICE = 2.2F;
static const double RIDGE = 2e-6; // Sources may be sums of one another, and floats are not exact.

typedef struct {
    const workshop *shop;
    size_t source_count;
    size_t count;      // A multiple of VECTOR_LANES.
    float expansion;   // The coefficients that each stands for.
    float *rows[ROWS]; // In steps.
    float *misses, *weighted;
} mix_sample;

// The cost as a quadratic in the gains, factored: the sum over k of
// (targets[k] - the sum over j >= k of factors[k][order[j]] * gain[order[j]])^2.
typedef struct {
    size_t rank;
    size_t order[MAX_SOURCES];
    double factors[MAX_SOURCES][ROWS]; // The last column holds the targets.
} quadratic;

static void take_sample(mix_sample *self, const mix_goal *goal, arena *memory)
{
    size_t total = goal->end - goal->first;
    size_t chunks = (total + VECTOR_LANES - 1) / VECTOR_LANES;
    size_t taken = MIN(chunks, SAMPLE_SIZE / VECTOR_LANES);
    self->count = taken * VECTOR_LANES;
    self->expansion = (float)chunks / (float)taken;
    self->misses = arena_alloc(memory, self->count, sizeof(float));
    self->weighted = arena_alloc(memory, self->count, sizeof(float));
    for (size_t row = 0; row < ROWS; row++) {
        const float *whole = row == TARGET ? goal->coefficients : goal->sources->coefficients[row];
        self->rows[row] = whole ? arena_alloc(memory, self->count, sizeof(float)) : NULL;
        for (size_t chunk = 0; self->rows[row] && chunk < taken; chunk++) {
            size_t from = chunk * chunks / taken * VECTOR_LANES;
            self->shop->shared->kernels->scale(self->rows[row] + chunk * VECTOR_LANES,
                                               whole + goal->first + from, 1 / goal->step,
                                               MIN(total - from, VECTOR_LANES));
        }
    }
}

// Leaves what the gains miss in `misses`, and returns its cost.
static float cost_with(const mix_sample *self, const double gains[MAX_SOURCES])
{
    memcpy(self->misses, self->rows[TARGET], self->count * sizeof(float));
    for (size_t s = 0; s < self->source_count; s++)
        if (gains[s] != 0 && self->rows[s])
            self->shop->shared->kernels->add_scaled(self->misses, self->rows[s], (float)-gains[s],
                                                    self->count);
    return self->expansion * likely_cost(self->shop->shared->kernels, self->misses, self->count, 1);
}

static float cost_of_mix(const mix_sample *self, const mix *blend)
{
    double gains[MAX_SOURCES];
    for (size_t s = 0; s < MAX_SOURCES; s++)
        gains[s] = mix_gain(blend, s);
    return cost_with(self, gains);
}

// The products of all rows, weighted so that squared misses count about as their cost does.
static void weigh_products(const mix_sample *self, double products[ROWS][ROWS])
{
    float scale = CURVATURE * self->expansion / BIT_ERROR;
    float knee = 1 / (KNEE_STEPS * KNEE_STEPS);
    for (size_t i = 0; i < self->count; i++)
        self->misses[i] = scale / (1 + knee * self->misses[i] * self->misses[i]);
    memset(products, 0, sizeof(double[ROWS][ROWS]));
    for (size_t a = 0; a < self->source_count; a++) {
        for (size_t i = 0; self->rows[a] && i < self->count; i++)
            self->weighted[i] = self->misses[i] * self->rows[a][i];
        for (size_t b = a; self->rows[a] && b < ROWS; b++)
            if (self->rows[b])
                products[a][b] = products[b][a] =
                    self->shop->shared->kernels->dot(self->weighted, self->rows[b], self->count);
        products[a][a] += RIDGE * products[a][a] + 1e-6;
    }
}

// Cholesky's factoring, taking next whichever source saves most, while that is `least` or more.
static void choose_sources(const mix_sample *self, double least, quadratic *form)
{
    double products[ROWS][ROWS];
    weigh_products(self, products);
    for (form->rank = 0; form->rank < self->source_count; form->rank++) {
        size_t best = TARGET;
        double most = least;
        for (size_t s = 0; s < self->source_count; s++) {
            double saving = products[s][TARGET] * products[s][TARGET] / products[s][s];
            if (products[s][s] > 1e-5 && saving > most) {
                best = s;
                most = saving;
            }
        }
        if (best == TARGET)
            return;
        double *factors = form->factors[form->rank];
        form->order[form->rank] = best;
        double inverse = 1 / sqrt(products[best][best]);
        for (size_t s = 0; s < ROWS; s++)
            factors[s] = products[best][s] * inverse;
        for (size_t a = 0; a < self->source_count; a++)
            for (size_t b = 0; b < ROWS; b++)
                products[a][b] -= factors[a] * factors[b];
        products[best][best] = 0;
    }
}

static float weight_bits(double weight)
{
    return weight == 0 ? 0.7F : 3 + 1.4F * rough_log2((float)fabs(weight));
}

// Solves from the last source to the first, so that each makes up for the rounding of those before.
// With a `grid` of 0 nothing is rounded. Returns the cost of the rounding and of the weights.
static double solve(const quadratic *form, double grid, double gains[MAX_SOURCES])
{
    memset(gains, 0, MAX_SOURCES * sizeof *gains);
    double cost = 0;
    for (size_t k = form->rank; k-- > 0;) {
        const double *factors = form->factors[k];
        size_t source = form->order[k];
        double wanted = factors[TARGET];
        for (size_t j = k + 1; j < form->rank; j++)
            wanted -= factors[form->order[j]] * gains[form->order[j]];
        gains[source] = wanted / factors[source];
        if (grid == 0)
            continue;
        double weight = rint(CLAMP(gains[source] / grid, -MAX_MIX_WEIGHT, MAX_MIX_WEIGHT));
        gains[source] = weight * grid;
        double miss = wanted - factors[source] * gains[source];
        cost += miss * miss + MIX_PRICE * weight_bits(weight);
    }
    return cost;
}

static mix round_gains(const quadratic *form, size_t source_count, float *bits)
{
    mix best = {0};
    double least = INFINITY;
    for (int shift = 0; shift <= MAX_MIX_SHIFT; shift++) {
        double gains[MAX_SOURCES];
        double grid = rough_exp2((float)-shift);
        double cost = solve(form, grid, gains);
        if (!(cost < least))
            continue;
        least = cost;
        best.shift = shift;
        for (size_t s = 0; s < source_count; s++)
            best.weights[s] = (int32_t)(gains[s] / grid);
    }
    *bits = SOURCE_BITS;
    for (size_t s = 0; s < source_count; s++)
        *bits += MIX_PRICE * weight_bits(best.weights[s]);
    return best;
}

static mix choose_mix(const mix_sample *self, const mix *previous)
{
    mix best = {0};
    float least = cost_of_mix(self, &best);
    float repeated = cost_of_mix(self, previous) - 1;
    if (repeated < least) {
        best = *previous;
        least = repeated;
    }
    quadratic form;
    double gains[MAX_SOURCES];
    for (int i = 0; i < REWEIGHTINGS; i++) {
        choose_sources(self, 1, &form);
        solve(&form, 0, gains);
        cost_with(self, gains);
    }
    choose_sources(self, SOURCE_BITS, &form);
    float bits;
    mix fresh = round_gains(&form, self->source_count, &bits);
    return cost_of_mix(self, &fresh) + bits < least ? fresh : best;
}

mix fit_mix(const workshop *shop, const mix_goal *goal)
{
    if (goal->sources->count == 0 || !shop->options->lead_prediction)
        return (mix){0};
    if (goal->first == goal->end)
        return *goal->previous;
    arena scratch = {0};
    mix_sample sample = {shop, .source_count = goal->sources->count};
    take_sample(&sample, goal, &scratch);
    mix best = scratch.failed ? (mix){0} : choose_mix(&sample, goal->previous);
    release(shop, &scratch);
    return best;
}
