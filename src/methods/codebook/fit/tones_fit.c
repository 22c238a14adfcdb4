#include "methods/codebook/fit/tones_fit.h"

#include <math.h>

#include "dsp/circle.h"
#include "methods/codebook/fit/spectral_lines.h"

enum {
    WINDOW_KNOTS = 8, // The spectrum is measured on windows of this many knots.
    LAG_GROWTH = 4,
};

// The noise around a line adds to its envelope's squared step this many times, so that the envelope
// does not follow the noise.
static const float TONE_NOISE = 4.0F;
// A line is tried if it might save this much, and kept if it saves this many times its bits.
static const float LEAST_TONE_BITS = 60.0F;
static const float TONE_PRICE = 1.5F;
// Of the phase over a lag, for that lag to refine the frequency.
static const double LEAST_COHERENCE = 0.3;

typedef struct {
    const workshop *shop;
    float *signal;
    size_t knots;
    complex_number *envelope;
    float *part, *coefficients; // For each knot.
} tone_fitter;

// The envelope at each knot: the signal times the carrier's conjugate, under a triangle.
static void demodulate(const tone_fitter *self, uint32_t frequency)
{
    const frame *shared = self->shop->shared;
    size_t spacing = cell_length(shared);
    carrier wave;
    carrier rising = {0};
    carrier_init(&wave, shared, frequency);
    shared->kernels->add_ramped(rising.cosines, wave.cosines, 0, 1 / (float)spacing, spacing);
    shared->kernels->add_ramped(rising.sines, wave.sines, 0, 1 / (float)spacing, spacing);
    size_t spans = shared->count / spacing;
    memset(self->envelope, 0, self->knots * sizeof *self->envelope);
    complex_number turn = circle_point(-wave.turns * (double)spacing);
    complex_number back = {2 / (double)spacing, 0};
    for (size_t k = 0; k < spans; k++, back = complex_multiply(back, turn)) {
        const float *span = self->signal + k * spacing;
        complex_number whole = {shared->kernels->dot(span, wave.cosines, spacing),
                                -shared->kernels->dot(span, wave.sines, spacing)};
        complex_number later = {shared->kernels->dot(span, rising.cosines, spacing),
                                -shared->kernels->dot(span, rising.sines, spacing)};
        complex_number earlier = complex_multiply(complex_subtract(whole, later), back);
        self->envelope[k] = complex_add(self->envelope[k], earlier);
        self->envelope[k + 1] = complex_multiply(later, back);
    }
    // Half a triangle lets the baseline through.
    self->envelope[0] = self->envelope[1];
    for (size_t k = spans; k < self->knots; k++)
        self->envelope[k] = self->envelope[spans - 1];
}

// How fast the envelope turns from knot to knot, judged over ever longer lags while it holds.
static double envelope_turns(const tone_fitter *self)
{
    double turns = 0;
    for (size_t lag = 2; 2 * lag < self->knots; lag *= LAG_GROWTH) {
        complex_number sum = {0};
        double total = 0;
        for (size_t k = lag; k < self->knots; k++) {
            complex_number product =
                complex_multiply(self->envelope[k], complex_conjugate(self->envelope[k - lag]));
            double size = complex_magnitude(product) + 1e-30;
            sum = complex_add(sum, complex_scale(1 / size, product));
            total++;
        }
        if (lag > 2 && complex_magnitude(sum) < LEAST_COHERENCE * total)
            break;
        turns +=
            circle_turns(complex_multiply(sum, circle_point(-turns * (double)lag))) / (double)lag;
    }
    return turns;
}

static uint32_t frequency_code(const frame *shared, double turns)
{
    double codes = (double)((uint64_t)1 << frequency_bits(shared));
    return (uint32_t)CLAMP(2 * turns * codes + 0.5, 0, codes - 1);
}

// Returns whether the tone pays.
static bool fit_tone(const tone_fitter *self, spectral_line line, float step, tone *result)
{
    const workshop *shop = self->shop;
    const frame *shared = shop->shared;
    double spacing = (double)cell_length(shared);
    demodulate(self, frequency_code(shared, line.turns));
    result->frequency = frequency_code(shared, line.turns + envelope_turns(self) / spacing);
    demodulate(self, result->frequency);
    result->step_code = step_code_near(sqrtf(step * step + TONE_NOISE * line.noise));
    step = step_of(result->step_code);

    wavelet_bands bands = wavelet_bands_of(self->knots, deepest_levels(self->knots));
    float saving = 0;
    for (int part = 0; part < 2; part++) {
        for (size_t k = 0; k < self->knots; k++) {
            double value = part == 0 ? self->envelope[k].re : self->envelope[k].im;
            self->part[k] = (float)(value * sqrt(spacing / 2));
            saving += self->part[k] * self->part[k] / (BIT_ERROR * step * step);
        }
        wavelet_forward(shared->kernels, &bands, self->part, self->part, self->coefficients);
        saving -= quantize_plane(shop, self->coefficients, &bands, step, &result->parts[part],
                                 shop->memory);
    }
    if (shop->memory->failed)
        return false;
    code_tone(trial_coder(shop), shared, result->step_code, result);
    return saving > TONE_PRICE * trial_bits(shop) && expand_tone(shared, result, shop->memory);
}

tone_list fit_tones(const workshop *shop, float *signal, float step, double lowest_hz, float least)
{
    if (!shop->options->tones || shop->pace->tone_count == 0)
        return (tone_list){0};
    const frame *shared = shop->shared;
    arena scratch = {0};
    spectral_line lines[MAX_TONES];
    size_t count = find_lines(signal, shared->count, WINDOW_KNOTS * cell_length(shared), lines,
                              (size_t)shop->pace->tone_count, &scratch);
    tone_fitter self = {shop, signal, .knots = knot_count(shared)};
    self.envelope = arena_alloc(&scratch, self.knots, sizeof *self.envelope);
    self.part = arena_alloc(&scratch, self.knots, sizeof(float));
    self.coefficients = arena_alloc(&scratch, self.knots, sizeof(float));
    tone_list tones = {0, arena_alloc(shop->memory, count, sizeof(tone))};
    for (size_t i = 0; i < count && !scratch.failed && !shop->memory->failed; i++) {
        float worth = lines[i].mean_square * (float)shared->count / (BIT_ERROR * step * step);
        tone *next = &tones.list[tones.count];
        bool wanted = lines[i].turns * shared->rate >= lowest_hz && lines[i].mean_square >= least;
        if (wanted && worth > LEAST_TONE_BITS && fit_tone(&self, lines[i], step, next)) {
            add_tone(shared, next, -1, (stretch){signal, 0, shared->count});
            tones.count++;
        }
    }
    release(shop, &scratch);
    return tones;
}
