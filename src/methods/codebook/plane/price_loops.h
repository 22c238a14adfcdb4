// Estimates what the coder will charge for each value of a batch. Include it once, with PRICE_RUNS
// naming the function to define.
#include <math.h>

#include "base/numbers.h"
#include "dsp/lanes.h"
#include "dsp/rough.h"
#include "methods/codebook/plane/viterbi.h"

static const float DEAD_STEPS = 0.7F; // Smaller coefficients are likely to become zeros.
// What its neighbours and its whole run add to a value's expected magnitude.
static const float NEAR_SHARE = 0.17F;
static const float FAR_SHARE = 0.035F;
static const float RUN_SHARE = 0.6F;
static const float LEAST_MEAN = 0.01F;

// The magnitudes that the coefficients are likely to get, and what each run adds to expectations.
static void guess_magnitudes(const run_batch *runs, float step, batch_row *restrict magnitudes,
                             float *restrict bases)
{
    float inverse = 1 / step;
    batch_row totals = {0};
    for (size_t i = 0; i < runs->length; i++)
        for (size_t lane = 0; lane < BATCH_RUNS; lane++) {
            float size = fabsf(runs->coefficients[i][lane]) * inverse;
            float shrunk = MAX(2 * (size - DEAD_STEPS), 0);
            magnitudes[i][lane] = size = MIN(size, shrunk);
            totals[lane] += MIN(size, 4);
        }
    for (size_t lane = 0; lane < BATCH_RUNS; lane++)
        bases[lane] = LEAST_MEAN + RUN_SHARE * totals[lane] / (float)MAX(runs->lengths[lane], 1);
}

// The coder will expect a value to be about as large as its neighbours on both sides: those that
// follow it do not inform its odds, but it informs theirs. The prices are those of a Laplace
// distribution, whose odds fall by `ratio` with each unit; an odd state shares them among more
// values.
void PRICE_RUNS(run_batch *runs, float step, viterbi_space *space)
{
    batch_row *magnitudes = space->values + PRICE_REACH;
    batch_row bases;
    memset(space->values, 0, PRICE_REACH * sizeof(batch_row));
    memset(magnitudes + runs->length, 0, PRICE_REACH * sizeof(batch_row));
    guess_magnitudes(runs, step, magnitudes, bases);
    for (size_t i = 0; i < runs->length; i++) {
        const float *restrict at = magnitudes[i];
        float *restrict slopes = runs->slopes[i];
        float *restrict odd_bits = runs->odd_bits[i];
#pragma GCC unroll 1
        for (int lane = 0; lane < BATCH_RUNS; lane++) {
            float far = 0;
            UNROLLED
            for (int gap = 2 * BATCH_RUNS; gap <= PRICE_REACH * BATCH_RUNS; gap += BATCH_RUNS)
                far += at[lane - gap] + at[lane + gap];
            float near = at[lane - BATCH_RUNS] + at[lane + BATCH_RUNS];
            float mean = bases[lane] + NEAR_SHARE * near + FAR_SHARE * far;
            float ratio = mean / (1 + sqrtf(1 + mean * mean));
            float square = ratio * ratio;
            slopes[lane] = -rough_log2(ratio);
            odd_bits[lane] = rough_log2(1 + 2 * ratio - square) - rough_log2(1 + square);
        }
    }
}
