#include "varpro/mt_analysis.h"

#include <string.h>

#include "base/numbers.h"
#include "dsp/fft.h"
#include "varpro/kernels.h"

// On M samples an MT system is orthonormal only up to aliasing of the order |a|^M. A radius of at
// most M / (M + this) keeps that near exp(-this).
#define ALIASING_DECAY 4.0

struct mt_analysis {
    mt_batch batch;
    const search_kernels *kernels;
    fft *transform;
    complex_number *spectrum; // Of energy 1, or 0 throughout.
    lane_numbers *spectrum_lanes;
    size_t sample_count;
    double norm; // What the spectrum was divided by.
};

mt_analysis *mt_analysis_new(arena *owner, size_t longest, ecgz_simd simd)
{
    mt_analysis *analysis = arena_alloc(owner, 1, sizeof *analysis);
    if (!analysis)
        return NULL;
    size_t bin_count = analytic_bin_count(longest);
    analysis->kernels = search_kernels_for(simd);
    analysis->transform = fft_new(owner, longest);
    analysis->spectrum = arena_alloc(owner, bin_count, sizeof *analysis->spectrum);
    analysis->spectrum_lanes = arena_alloc(owner, bin_count, sizeof(lane_numbers));
    analysis->batch.spectrum = analysis->spectrum_lanes;
    analysis->batch.remainder = arena_alloc(owner, bin_count, sizeof(lane_numbers));
    return owner->failed ? NULL : analysis;
}

void mt_analysis_load(mt_analysis *analysis, const double *samples, size_t count)
{
    size_t bin_count = analytic_bin_count(count);
    analytic_spectrum(analysis->transform, samples, count, analysis->spectrum);
    double energy = 0;
    for (size_t k = 0; k < bin_count; k++)
        energy += complex_energy(analysis->spectrum[k]);
    analysis->norm = sqrt(energy);
    analysis->sample_count = count;
    analysis->batch.bin_count = bin_count;

    double scale = energy > 0 ? 1 / analysis->norm : 0;
    for (size_t k = 0; k < bin_count; k++) {
        complex_number bin = complex_scale(scale, analysis->spectrum[k]);
        analysis->spectrum[k] = bin;
        for (size_t lane = 0; lane < MT_LANES; lane++) {
            analysis->spectrum_lanes[k].re[lane] = (float)bin.re;
            analysis->spectrum_lanes[k].im[lane] = (float)bin.im;
        }
    }
}

// Parseval: half of an analytic signal's energy is in its real part.
static double signal_energy(const mt_analysis *analysis)
{
    return analysis->norm * analysis->norm * (double)analysis->sample_count / 2;
}

void mt_analysis_neglect(mt_analysis *analysis, double squared_error)
{
    double scale = signal_energy(analysis);
    size_t kept = analytic_bin_count(analysis->sample_count);
    for (double neglected = 0; kept > 1; kept--) {
        neglected += complex_energy(analysis->spectrum[kept - 1]);
        if (scale * neglected > squared_error)
            break;
    }
    analysis->batch.bin_count = kept;
}

double mt_analysis_reach(const mt_analysis *analysis)
{
    return (double)analysis->sample_count / ((double)analysis->sample_count + ALIASING_DECAY);
}

static void fill_lanes(mt_batch *batch, const mt_system *systems, size_t count)
{
    memset(batch->ends, 0, batch->pole_count * sizeof batch->ends[0]);
    size_t most_poles = 0;
    size_t most_stages = 0;
    for (size_t lane = 0; lane < count; lane++) {
        const mt_system *system = &systems[lane];
        size_t end = 0;
        for (size_t i = 0; i < system->architecture.pole_count; i++) {
            end += system->architecture.multiplicity[i];
            batch->ends[i][lane] = (int32_t)end;
            batch->poles[i].re[lane] = (float)system->poles[i].re;
            batch->poles[i].im[lane] = (float)system->poles[i].im;
        }
        most_poles = MAX(most_poles, system->architecture.pole_count);
        most_stages = MAX(most_stages, end);
    }
    batch->lane_count = count;
    batch->pole_count = most_poles;
    batch->stage_count = most_stages;
}

void mt_analysis_project(mt_analysis *analysis, const mt_system *systems, size_t count,
                         double *squared_errors)
{
    fill_lanes(&analysis->batch, systems, count);
    analysis->kernels->project(&analysis->batch);
    double scale = signal_energy(analysis);
    for (size_t lane = 0; lane < count; lane++) {
        double missed = 1 - (double)analysis->batch.captured[lane];
        squared_errors[lane] = scale * MAX(missed, 0);
    }
}

void mt_analysis_coefficients(const mt_analysis *analysis, const mt_system *system, size_t index,
                              complex_number *coefficients)
{
    const lane_numbers *head = analysis->batch.heads;
    for (size_t i = 0; i < system->architecture.pole_count; i++) {
        double gain = analysis->norm / sqrt(1 - complex_energy(system->poles[i]));
        for (size_t left = system->architecture.multiplicity[i]; left > 0; left--, head++)
            *coefficients++ = (complex_number){gain * head->re[index], gain * head->im[index]};
    }
}

void mt_analysis_remainder(const mt_analysis *analysis, size_t index, complex_number *bins)
{
    // The kernel runs an even number of stages. A spare one has the pole 0, which moves the first
    // bin to its head and the others down.
    const mt_batch *batch = &analysis->batch;
    size_t spare = batch->stage_count % 2;
    for (size_t k = 0; k < batch->bin_count; k++) {
        const lane_numbers *bin =
            k < spare ? &batch->heads[batch->stage_count] : &batch->remainder[k - spare];
        bins[k] = complex_scale(analysis->norm, (complex_number){bin->re[index], bin->im[index]});
    }
}
