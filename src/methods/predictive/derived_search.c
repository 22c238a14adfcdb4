#include "methods/predictive/derived.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"

#define ROUNDING_BITS 2.0 // The mean length, in halves, of what rounding alone can leave.
#define LEAST_SAVING 1.0  // In bits a sample, against the signal's second difference.
#define CLEAR_WIN 0.8     // A later pair of sources must leave less than this share of the bits.
#define WIDEST_RANGE 0x1p30

enum {
    PROBES = 128,
    CHECKS = 2048,
};

static size_t probe_at(const track *signal, size_t probe, size_t probes)
{
    return (size_t)((uint64_t)probe * signal->count / probes);
}

// Fits the signal by least squares, to the nearest halves. The second source is left out if it
// adds nothing to the first.
static bool fit_halves(const track *signal, derivation *sum)
{
    const int32_t *series[3] = {signal[-sum->distance[0]].samples,
                                signal[-sum->distance[1]].samples, signal->samples};
    double products[3][3] = {0};
    for (size_t probe = 1; probe < PROBES; probe++) {
        double moves[3];
        for (int k = 0; k < 3; k++)
            moves[k] = (double)series[k][probe_at(signal, probe, PROBES)] -
                       series[k][probe_at(signal, probe - 1, PROBES)];
        for (int k = 0; k < 3; k++)
            for (int j = k; j < 3; j++)
                products[k][j] += moves[k] * moves[j];
    }
    double shared = products[0][1] / (products[0][0] + 1e-9);
    double own = products[1][1] - shared * products[0][1];
    double second =
        own > 1e-6 * products[1][1] ? (products[1][2] - shared * products[0][2]) / own : 0;
    double first = products[0][2] / (products[0][0] + 1e-9) - shared * second;
    if (!(fabs(2 * first) < MOST_HALVES && fabs(2 * second) < MOST_HALVES))
        return false;
    sum->halves[0] = (int)lround(2 * first);
    sum->halves[1] = (int)lround(2 * second);
    return true;
}

static int64_t doubled_remainder(const track *signal, const derivation *sum, size_t i)
{
    return 2 * (int64_t)signal->samples[i] - doubled_sum(sum, signal, i);
}

static int rising(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

// The median remainder, which gaps and clipping do not move.
static bool fit_offset(const track *signal, derivation *sum)
{
    int64_t remainders[PROBES / 4];
    for (size_t probe = 0; probe < COUNT_OF(remainders); probe++)
        remainders[probe] =
            doubled_remainder(signal, sum, probe_at(signal, probe, COUNT_OF(remainders)));
    qsort(remainders, COUNT_OF(remainders), sizeof *remainders, rising);
    int64_t median = remainders[COUNT_OF(remainders) / 2];
    // A half or two is rounding, and the cells' models learn it.
    sum->offset = llabs(median) > 2 && llabs(median) < INT32_MAX ? (int32_t)median : 0;
    return llabs(median) < INT32_MAX;
}

static double remainder_bits(const track *signal, const derivation *sum, size_t probes)
{
    int bits = 0;
    for (size_t probe = 0; probe < probes; probe++)
        bits += bit_length(
            (uint64_t)llabs(doubled_remainder(signal, sum, probe_at(signal, probe, probes))));
    return bits / (double)probes;
}

static double bend_bits(const track *signal)
{
    int bits = 0;
    for (size_t probe = 0; probe < CHECKS; probe++) {
        const int32_t *at = signal->samples + MAX(probe_at(signal, probe, CHECKS), 2);
        bits += bit_length(2 * (uint64_t)llabs(at[0] - 2 * (int64_t)at[-1] + at[-2]));
    }
    return bits / (double)CHECKS;
}

bool find_derivation(const track *signal, size_t earlier, derivation *sum)
{
    // Remainders must fit in 32 bits.
    if (signal->count < PROBES || (double)signal->high - signal->low > WIDEST_RANGE)
        return false;
    double best = ROUNDING_BITS;
    for (int far = (int)MIN(earlier, FURTHEST_SOURCE); far > 0; far--) {
        for (int near = far; near > 0; near--) {
            derivation trial = {.distance = {far, near}};
            if (!fit_halves(signal, &trial) || !fit_offset(signal, &trial) ||
                remainder_bits(signal, &trial, PROBES) > ROUNDING_BITS + 1)
                continue;
            double bits = remainder_bits(signal, &trial, CHECKS);
            if (bits < best * (best < ROUNDING_BITS ? CLEAR_WIN : 1)) {
                best = bits;
                *sum = trial;
            }
        }
    }
    return best < ROUNDING_BITS && best + LEAST_SAVING < bend_bits(signal);
}
