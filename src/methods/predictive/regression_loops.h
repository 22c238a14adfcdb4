// How a regression learns. Part of kernel_loops.h.
#include <math.h>

#include "base/numbers.h"
#include "methods/predictive/regression.h"

#define RIDGE 30.0F          // Holds the weights still where the samples say little,
#define RELATIVE_RIDGE 1e-5F // and where floats cannot tell two inputs apart.
#define WEIGHT_LIMIT 0x1p40F

enum {
    MEMORY_PER_INPUT = 24, // Samples. Noise changes its colour quickly, so a short memory wins.
    SOLUTION_GROWTH = 32,  // A young regression is solved whenever it has grown by this part.
    FIRST_BATCH_ROWS = 2,
};

// Adds the batch's products of four inputs with TILE inputs.
static inline void add_tile(regression *r, int stride, int top, int left)
{
    floats sums[QUAD][TILE_VECTORS];
    for (int i = 0; i < QUAD; i++)
        for (int k = 0; k < TILE_VECTORS; k++)
            sums[i][k] = floats_at(r->products + (top + i) * stride + left + k * LANES);
    for (const float *row = r->batch; row < r->batch + r->rows * stride; row += stride)
        for (int i = 0; i < QUAD; i++)
            for (int k = 0; k < TILE_VECTORS; k++)
                sums[i][k] += row[top + i] * floats_at(row + left + k * LANES);
    for (int i = 0; i < QUAD; i++)
        for (int k = 0; k < TILE_VECTORS; k++)
            floats_store(r->products + (top + i) * stride + left + k * LANES, sums[i][k]);
}

static void add_batch(regression *r, const regression_settings *settings)
{
    int stride = settings->stride;
    for (int top = 0; top < settings->inputs; top += QUAD)
        for (int left = top / TILE * TILE; left < stride; left += TILE)
            add_tile(r, stride, top, left);
    for (int left = 0; left < settings->inputs; left += LANES) {
        floats sum = floats_at(r->gradient + left);
        for (int i = 0; i < r->rows; i++)
            sum += r->misses[i] * floats_at(r->batch + i * stride + left);
        floats_store(r->gradient + left, sum);
    }
    r->unsolved += r->rows;
    r->rows = 0;
}

// Gaussian elimination on a symmetric matrix. Row i of `upper` is row i of the products once the
// rows above have been taken from it, and row i of `ratios` is that over its diagonal element.
// What they hold left of the diagonal is never used.
static void eliminate(const regression *r, const regression_settings *settings, float *upper,
                      float *ratios, float *inverses)
{
    int stride = settings->stride;
    for (int i = 0; i < settings->inputs; i++) {
        const float *products = r->products + i * stride;
        int first = i / LANES * LANES;
        for (int left = first; left <= i || left < settings->inputs; left += LANES) {
            floats rest = floats_at(products + left);
            for (int k = 0; k < i; k++)
                rest -= ratios[k * stride + i] * floats_at(upper + k * stride + left);
            floats_store(upper + i * stride + left, rest);
        }
        float pivot = upper[i * stride + i];
        inverses[i] = 1 / (MAX(pivot, 0) + (RIDGE + RELATIVE_RIDGE * products[i]));
        for (int left = first; left < settings->inputs; left += LANES)
            floats_store(ratios + i * stride + left,
                         floats_at(upper + i * stride + left) * inverses[i]);
    }
}

static void correct_weights(regression *r, const regression_settings *settings)
{
    _Alignas(64) float upper[MAX_INPUTS * MAX_INPUTS];
    _Alignas(64) float ratios[MAX_INPUTS * MAX_INPUTS];
    float inverses[MAX_INPUTS];
    eliminate(r, settings, upper, ratios, inverses);

    int stride = settings->stride;
    float *step = r->gradient;
    for (int i = 0; i < settings->inputs; i++) {
        for (int k = i + 1; k < settings->inputs; k++)
            step[k] -= ratios[i * stride + k] * step[i];
        step[i] *= inverses[i];
    }
    for (int i = settings->inputs - 1; i >= 0; i--) {
        for (int k = 0; k < i; k++)
            step[k] -= ratios[k * stride + i] * step[i];
        float weight = SETTLE(r->weights[i] + step[i]);
        r->weights[i] = fabsf(weight) < WEIGHT_LIMIT ? weight : 0;
    }
    memset(r->gradient, 0, sizeof r->gradient);
}

static void forget(regression *r, const regression_settings *settings)
{
    int memory = MEMORY_PER_INPUT * settings->inputs;
    float kept = (float)memory / (float)(memory + r->unsolved);
    for (int i = 0; i < settings->inputs * settings->stride; i += LANES)
        floats_store(r->products + i, SETTLE(kept * floats_at(r->products + i)));
}

static int solution_interval(const regression *r, const regression_settings *settings)
{
    return CLAMP(r->solved / SOLUTION_GROWTH, FIRST_BATCH_ROWS, settings->patience);
}

// Empties a full batch.
static __attribute__((noinline)) void regression_learn(regression *r,
                                                       const regression_settings *settings)
{
    add_batch(r, settings);
    if (r->unsolved >= solution_interval(r, settings)) {
        correct_weights(r, settings);
        forget(r, settings);
        r->solved += r->unsolved;
        r->unsolved = 0;
    }
    r->due = MIN(solution_interval(r, settings) - r->unsolved, BATCH_ROWS);
}
