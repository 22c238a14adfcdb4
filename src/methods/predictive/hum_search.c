// Tones are the narrow peaks of a mean periodogram of the signal's quiet parts.
#include "methods/predictive/hum.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "dsp/fft.h"

#define LOWEST_TONE_HZ 14.0 // Below it, peaks are harmonics of the heart rate.
#define LEAST_PROMINENCE 4.0
#define CHANCE_PROMINENCE 12.0 // More that is asked of a single periodogram.
#define GAIN_PER_BIN 1.7       // A tone is followed over the band in which it beats the noise.

enum {
    SHORTEST_WINDOW = 512,
    LONGEST_WINDOW = 4096,
    LEAST_WINDOWS = 2,
    MOST_WINDOWS = 24,
    LOUDNESS_SPAN = 16, // Samples.
    PEAK_REACH = 3,     // Bins to either side that belong to a peak,
    FLOOR_REACH = 20,   // and those that tell the noise around it.
};

typedef struct {
    size_t length;
    size_t count;
    fft *transform;
    double *taper;
    double *values;
    double *loudness;
    complex_number *spectrum;
    double *power;
} periodogram;

// Second differences, turned down where they are louder than usual: in QRS complexes and noise.
static void load_window(const periodogram *p, const int32_t *samples)
{
    size_t spans = p->length / LOUDNESS_SPAN;
    double log_sum = 0;
    for (size_t span = 0; span < spans; span++) {
        double energy = 1;
        for (size_t i = span * LOUDNESS_SPAN; i < (span + 1) * LOUDNESS_SPAN; i++) {
            p->values[i] = (double)samples[i] - 2.0 * samples[i + 1] + samples[i + 2];
            energy += p->values[i] * p->values[i];
        }
        p->loudness[span] = energy;
        log_sum += log(energy);
    }
    double usual = exp(log_sum / (double)spans);
    for (size_t span = 0; span < spans; span++) {
        double gain = sqrt(usual) / MAX(p->loudness[span], 2 * usual);
        for (size_t i = span * LOUDNESS_SPAN; i < (span + 1) * LOUDNESS_SPAN; i++)
            p->values[i] *= gain * p->taper[i];
    }
}

static void measure_power(const periodogram *p, const int32_t *samples, size_t count)
{
    for (size_t i = 0; i < p->length; i++) {
        double ramp = 2 * ((double)i + 0.5) / (double)p->length - 1;
        p->taper[i] = (1 - ramp * ramp) * (1 - ramp * ramp);
    }
    for (size_t window = 0; window < p->count; window++) {
        load_window(p, samples + (count - 2 - p->length) / (p->count - 1) * window);
        analytic_spectrum(p->transform, p->values, p->length, p->spectrum);
        for (size_t k = 0; k < analytic_bin_count(p->length); k++)
            p->power[k] +=
                p->spectrum[k].re * p->spectrum[k].re + p->spectrum[k].im * p->spectrum[k].im;
    }
}

// The spectrum is mirrored about half the sampling rate.
static double power_at(const periodogram *p, size_t bin)
{
    return p->power[MIN(bin, p->length - bin)] + 1e-30;
}

// How far a bin stands above the noise on its higher side; 0 if it is no peak.
static double prominence(const periodogram *p, size_t bin)
{
    double left = 0;
    double right = 0;
    for (size_t k = 1; k <= FLOOR_REACH; k++) {
        if (power_at(p, bin - k) >= power_at(p, bin) || power_at(p, bin + k) > power_at(p, bin))
            return 0;
        left += k > PEAK_REACH ? power_at(p, bin - k) : 0;
        right += k > PEAK_REACH ? power_at(p, bin + k) : 0;
    }
    return power_at(p, bin) * (FLOOR_REACH - PEAK_REACH) / MAX(left, right);
}

static hum_tone tone_at(const periodogram *p, size_t bin, double height)
{
    double left = log(power_at(p, bin - 1) / power_at(p, bin));
    double right = log(power_at(p, bin + 1) / power_at(p, bin));
    double place = (double)bin + (left - right) / (2 * (left + right));
    double pitch = round(2 * place / (double)p->length * (1 << PITCH_BITS));
    double agility = round(log2(GAIN_PER_BIN * sqrt(height) /
                                sqrt((double)p->length * LONGEST_WINDOW) / LEAST_TONE_GAIN));
    return (hum_tone){(uint16_t)CLAMP(pitch, 0, (1 << PITCH_BITS) - 1),
                      (uint8_t)CLAMP(agility, 0, (1 << AGILITY_BITS) - 1)};
}

// A full list gives up its faintest tone.
static void add_tone(tone_list *list, hum_tone found)
{
    if (list->count < MAX_TONES) {
        list->tones[list->count++] = found;
        return;
    }
    hum_tone *faintest = list->tones;
    for (hum_tone *next = list->tones; next < list->tones + MAX_TONES; next++)
        faintest = next->agility < faintest->agility ? next : faintest;
    if (found.agility > faintest->agility)
        *faintest = found;
}

static void pick_tones(const periodogram *p, double rate, tone_list *list)
{
    double lowest = rate > 0 ? LOWEST_TONE_HZ / rate * (double)p->length : 0;
    for (size_t bin = FLOOR_REACH; bin <= p->length / 2; bin++) {
        double height = (double)bin >= lowest ? prominence(p, bin) : 0;
        if (height > LEAST_PROMINENCE + CHANCE_PROMINENCE / (double)p->count)
            add_tone(list, tone_at(p, bin, height));
    }
}

ecgz_status find_tones(const int32_t *samples, size_t count, double rate, tone_list *list,
                       ecgz_error *error)
{
    *list = (tone_list){0};
    periodogram p = {.length = LONGEST_WINDOW};
    while (p.length * LEAST_WINDOWS > count && p.length >= SHORTEST_WINDOW)
        p.length /= 2;
    if (p.length < SHORTEST_WINDOW)
        return ECGZ_OK;
    p.count = MIN(2 * count / p.length - 1, MOST_WINDOWS);

    arena scratch = {0};
    p.transform = fft_new(&scratch, p.length);
    p.taper = arena_alloc(&scratch, p.length, sizeof *p.taper);
    p.values = arena_alloc(&scratch, p.length, sizeof *p.values);
    p.loudness = arena_alloc(&scratch, p.length / LOUDNESS_SPAN, sizeof *p.loudness);
    p.spectrum = arena_alloc(&scratch, analytic_bin_count(p.length), sizeof *p.spectrum);
    p.power = arena_alloc(&scratch, analytic_bin_count(p.length), sizeof *p.power);
    bool ready = p.transform && !scratch.failed;
    if (ready) {
        measure_power(&p, samples, count);
        pick_tones(&p, rate, list);
    }
    arena_free(&scratch);
    return ready ? ECGZ_OK : FAIL_MEMORY(error);
}
