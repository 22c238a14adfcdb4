// The sums from which error budgets and the error reached are worked out.
#ifndef ECGZ_METHODS_TALLY_H
#define ECGZ_METHODS_TALLY_H

#include <ecgz/options.h>

// Of some of a signal's valid samples. {0} is the tally of none.
typedef struct {
    double count;
    double mean;
    double spread; // The sum of squares about the mean.
    int32_t least;
    int32_t most;
    double squared_error;
    double largest_error;
} sample_tally;

typedef struct {
    // Of at most 2^24 samples, with no error yet.
    sample_tally (*of_samples)(const int32_t *samples, size_t count);

    // Sets the two error fields.
    void (*set_error)(sample_tally *tally, const int32_t *original, const int32_t *restored,
                      size_t count);
} tally_kernels;

const tally_kernels *tally_kernels_for(ecgz_simd simd);

void tally_merge(sample_tally *total, const sample_tally *part);

// The sum of squares of the raw values.
static inline double tally_energy(const sample_tally *tally)
{
    return tally->spread + tally->count * tally->mean * tally->mean;
}

#endif
