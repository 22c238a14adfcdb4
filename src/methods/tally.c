#define TALLY_TABLE tally_kernels_portable
#include "methods/tally_loops.h"

extern const tally_kernels tally_kernels_avx2;

const tally_kernels *tally_kernels_for(ecgz_simd simd)
{
#ifdef __x86_64__
    if (simd >= ECGZ_SIMD_AVX2)
        return &tally_kernels_avx2;
#endif
    (void)simd;
    return &tally_kernels_portable;
}

// Chan, Golub and LeVeque's update, which does not cancel when the mean is large.
void tally_merge(sample_tally *total, const sample_tally *part)
{
    if (total->count == 0 || part->count == 0) {
        *total = total->count == 0 ? *part : *total;
        return;
    }
    double shift = part->mean - total->mean;
    double share = part->count / (total->count + part->count);
    total->spread += part->spread + shift * shift * total->count * share;
    total->mean += shift * share;
    total->count += part->count;
    total->least = MIN(total->least, part->least);
    total->most = MAX(total->most, part->most);
    total->squared_error += part->squared_error;
    total->largest_error = MAX(total->largest_error, part->largest_error);
}
