// Beats come in every length, and KissFFT takes quadratic time on large prime factors. So any but
// a power of two is done as a convolution of such a size (Bluestein): with the chirp
// w(n) = exp(-i pi n^2 / count), X(k) = w(k) * sum of x(n) w(n) conj(w(k - n)).
#include "dsp/fft.h"

#include <string.h>

#include <kiss_fft.h>

#include "base/numbers.h"
#include "dsp/circle.h"

enum {
    MAX_SIZE_BITS = 25
};

struct fft {
    kiss_fft_cfg transforms[MAX_SIZE_BITS + 1]; // Forward, by the logarithm of the size.
    complex_number *chirp;
    kiss_fft_cpx *input;
    kiss_fft_cpx *signal;
    kiss_fft_cpx *filter;
};

// Room for every lag between a sample and a bin of the lower half.
static int size_bits(size_t count)
{
    return bit_length(count + analytic_bin_count(count) - 2);
}

fft *fft_new(arena *owner, size_t longest)
{
    fft *plan = arena_alloc(owner, 1, sizeof *plan);
    if (!plan)
        return NULL;
    int most_bits = size_bits(longest);
    for (int bits = 0; bits <= most_bits; bits++) {
        size_t bytes = 0;
        kiss_fft_alloc(1 << bits, 0, NULL, &bytes);
        void *memory = arena_alloc(owner, bytes, 1);
        if (!memory)
            return NULL;
        plan->transforms[bits] = kiss_fft_alloc(1 << bits, 0, memory, &bytes);
    }
    size_t size = (size_t)1 << most_bits;
    plan->chirp = arena_alloc(owner, longest, sizeof *plan->chirp);
    plan->input = arena_alloc(owner, size, sizeof *plan->input);
    plan->signal = arena_alloc(owner, size, sizeof *plan->signal);
    plan->filter = arena_alloc(owner, size, sizeof *plan->filter);
    return owner->failed ? NULL : plan;
}

static kiss_fft_cpx narrow(complex_number value)
{
    return (kiss_fft_cpx){(float)value.re, (float)value.im};
}

static complex_number widen(kiss_fft_cpx value)
{
    return (complex_number){value.r, value.i};
}

// The second half mirrors the first, with the sign of (-1)^count.
static void fill_chirp(complex_number *chirp, size_t count)
{
    for (uint64_t n = 0; n <= count / 2; n++)
        chirp[n] = circle_point((double)(n * n) / (-2.0 * (double)count));
    for (size_t n = count / 2 + 1; n < count; n++)
        chirp[n] = complex_scale(count % 2 ? -1 : 1, chirp[count - n]);
}

// Leaves in `signal` the conjugate of the convolution, times the size: a forward transform of
// conjugates stands in for the inverse one.
static void convolve_with_chirp(fft *plan, const double *samples, size_t count)
{
    kiss_fft_cfg transform = plan->transforms[size_bits(count)];
    size_t size = (size_t)1 << size_bits(count);

    memset(plan->input, 0, size * sizeof *plan->input);
    for (size_t n = 0; n < count; n++)
        plan->input[n] = narrow(complex_scale(samples[n], plan->chirp[n]));
    kiss_fft(transform, plan->input, plan->signal);

    memset(plan->input, 0, size * sizeof *plan->input);
    for (size_t lag = 0; lag < analytic_bin_count(count); lag++)
        plan->input[lag] = narrow(complex_conjugate(plan->chirp[lag]));
    for (size_t lag = 1; lag < count; lag++)
        plan->input[size - lag] = narrow(complex_conjugate(plan->chirp[lag]));
    kiss_fft(transform, plan->input, plan->filter);

    for (size_t k = 0; k < size; k++) {
        complex_number product = complex_multiply(widen(plan->signal[k]), widen(plan->filter[k]));
        plan->input[k] = narrow(complex_conjugate(product));
    }
    kiss_fft(transform, plan->input, plan->signal);
}

static void transform_any_length(fft *plan, const double *samples, size_t count,
                                 complex_number *bins)
{
    fill_chirp(plan->chirp, count);
    convolve_with_chirp(plan, samples, count);
    double scale = 1 / (double)((size_t)1 << size_bits(count));
    for (size_t k = 0; k < analytic_bin_count(count); k++) {
        complex_number convolution = complex_conjugate(widen(plan->signal[k]));
        bins[k] = complex_scale(scale, complex_multiply(plan->chirp[k], convolution));
    }
}

static void transform_power_of_two(fft *plan, const double *samples, size_t count,
                                   complex_number *bins)
{
    for (size_t n = 0; n < count; n++)
        plan->input[n] = (kiss_fft_cpx){(float)samples[n], 0};
    kiss_fft(plan->transforms[bit_length(count - 1)], plan->input, plan->signal);
    for (size_t k = 0; k < analytic_bin_count(count); k++)
        bins[k] = widen(plan->signal[k]);
}

void analytic_spectrum(fft *plan, const double *samples, size_t count, complex_number *spectrum)
{
    if ((count & (count - 1)) == 0)
        transform_power_of_two(plan, samples, count, spectrum);
    else
        transform_any_length(plan, samples, count, spectrum);
    // The Hilbert transform moves each negative frequency onto its positive twin.
    double scale = 1 / (double)count;
    for (size_t k = 0; k < analytic_bin_count(count); k++)
        spectrum[k] = complex_scale(k == 0 || 2 * k == count ? scale : 2 * scale, spectrum[k]);
}
