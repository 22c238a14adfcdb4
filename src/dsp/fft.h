// The Fourier and Hilbert transforms of real signals of any length. For encoders only.
#ifndef ECGZ_DSP_FFT_H
#define ECGZ_DSP_FFT_H

#include "base/arena.h"
#include "dsp/complex_number.h"

// Tables and scratch space. For one thread at a time.
typedef struct fft fft;

// For signals of 1 to `longest` samples, at most 2^24. NULL if memory runs out.
fft *fft_new(arena *owner, size_t longest);

static inline size_t analytic_bin_count(size_t sample_count)
{
    return sample_count / 2 + 1;
}

// The Taylor coefficients of the analytic signal F = f + iHf, where H is the Hilbert transform:
// sample j is the real part of the sum of spectrum[k] z^k at z = exp(2 pi i j / count). Writes
// analytic_bin_count(count) of them, good to about six digits of the largest.
void analytic_spectrum(fft *plan, const double *samples, size_t count, complex_number *spectrum);

#endif
