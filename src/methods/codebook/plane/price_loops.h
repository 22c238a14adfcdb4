// Estimates what the coder will charge for each value of a batch. Include it once, with PRICE_RUNS
// naming the function to define.
#include <math.h>

#include "base/numbers.h"
#include "dsp/lanes.h"
#include "methods/codebook/plane/viterbi.h"

static const float DEAD_STEPS = 0.7F; // Smaller coefficients are likely to become zeros.
// What its neighbours and its whole run add to a value's expected magnitude.
static const float NEAR_SHARE = 0.17F;
static const float FAR_SHARE = 0.035F;
static const float RUN_SHARE = 0.6F;
static const float LEAST_MEAN = 0.01F;

// Writes the magnitudes that the coefficients of the runs from `lane` on are likely to get, and
// returns what each run adds to its values' expectations.
static floats guess_magnitudes(const run_batch *runs, size_t lane, float step,
                               batch_row *magnitudes)
{
    float inverse = 1 / step;
    floats totals = {0};
    for (size_t i = 0; i < runs->length; i++) {
        floats size = floats_abs(floats_at(runs->coefficients[i] + lane)) * inverse;
        size = floats_least(size, floats_rectify(2 * (size - DEAD_STEPS)));
        floats_store(magnitudes[i] + lane, size);
        totals += floats_least(size, (floats){0} + 4);
    }
    for (size_t i = 0; i < LANES; i++)
        totals[i] /= (float)MAX(runs->lengths[lane + i], 1);
    return LEAST_MEAN + RUN_SHARE * totals;
}

static floats root_of(floats squares)
{
    float roots[LANES];
    floats_store(roots, squares);
#pragma GCC unroll 1 // Unrolled first, the loop would not be vectorized.
    for (size_t i = 0; i < LANES; i++)
        roots[i] = sqrtf(roots[i]);
    return floats_at(roots);
}

// The coder will expect a value to be about as large as its neighbours on both sides: those that
// follow it do not inform its odds, but it informs theirs. The prices are those of a Laplace
// distribution, whose odds fall by `ratio` with each unit; an odd state shares them among more
// values.
void PRICE_RUNS(run_batch *runs, float step, viterbi_space *space)
{
    batch_row *magnitudes = space->values + PRICE_REACH;
    memset(space->values, 0, PRICE_REACH * sizeof(batch_row));
    memset(magnitudes + runs->length, 0, PRICE_REACH * sizeof(batch_row));
    for (size_t lane = 0; lane < runs->run_count; lane += LANES) {
        floats base = guess_magnitudes(runs, lane, step, magnitudes);
        for (ptrdiff_t i = 0; i < (ptrdiff_t)runs->length; i++) {
            floats near = floats_at(magnitudes[i - 1] + lane) + floats_at(magnitudes[i + 1] + lane);
            floats far = {0};
            for (ptrdiff_t gap = 2; gap <= PRICE_REACH; gap++)
                far +=
                    floats_at(magnitudes[i - gap] + lane) + floats_at(magnitudes[i + gap] + lane);
            floats mean = base + NEAR_SHARE * near + FAR_SHARE * far;
            floats ratio = mean / (1 + root_of(1 + mean * mean));
            floats square = ratio * ratio;
            floats_store(runs->slopes[i] + lane, -floats_log2(ratio));
            floats_store(runs->odd_bits[i] + lane,
                         floats_log2(1 + 2 * ratio - square) - floats_log2(1 + square));
        }
    }
}
