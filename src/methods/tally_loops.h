// The loops of tally.h, which give the same sums with any instruction set. Include it once, with
// TALLY_TABLE naming the table to define.
#include <stdbool.h>

#include "base/numbers.h"
#include "methods/tally.h"

// Sums are kept in this many independent lanes, so that a compiler may use vectors without
// changing the order of the additions.
enum {
    LANES = 16
};

static double sum_of_lanes(const double lanes[LANES])
{
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

static double squares_about(const int32_t *samples, size_t count, double centre)
{
    double sums[LANES] = {0};
    size_t whole = count - count % LANES;
    for (size_t i = 0; i < whole; i += LANES) {
#pragma GCC unroll 1
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += (samples[i + lane] - centre) * (samples[i + lane] - centre);
    }
    for (size_t i = whole; i < count; i++)
        sums[0] += (samples[i] - centre) * (samples[i] - centre);
    return sum_of_lanes(sums);
}

static sample_tally of_samples(const int32_t *samples, size_t count)
{
    if (count == 0)
        return (sample_tally){0};
    int32_t least = INT32_MAX;
    int32_t most = INT32_MIN;
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        least = MIN(least, samples[i]);
        most = MAX(most, samples[i]);
        sum += samples[i];
    }
    double mean = (double)sum / (double)count;
    return (sample_tally){
        .count = (double)count,
        .mean = mean,
        .spread = least == most ? 0 : squares_about(samples, count, mean),
        .least = least,
        .most = most,
    };
}

// The larger less the smaller always fits.
static inline uint32_t distance(int32_t a, int32_t b)
{
    return (uint32_t)MAX(a, b) - (uint32_t)MIN(a, b);
}

static void set_error(sample_tally *tally, const int32_t *original, const int32_t *restored,
                      size_t count)
{
    uint32_t largest = 0;
    uint64_t squares = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t miss = distance(original[i], restored[i]);
        largest = MAX(largest, miss);
        squares += (uint64_t)miss * miss;
    }
    tally->largest_error = largest;
    tally->squared_error = (double)squares;
    bool may_have_wrapped = 2 * bit_length(largest) + bit_length(count) > 64;
    if (!may_have_wrapped)
        return;
    tally->squared_error = 0;
    for (size_t i = 0; i < count; i++) {
        double miss = distance(original[i], restored[i]);
        tally->squared_error += miss * miss;
    }
}

const tally_kernels TALLY_TABLE = {of_samples, set_error};
