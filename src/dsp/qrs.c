// The stages are Pan and Tompkins's: band-pass, derivative, square, moving integration, and a
// threshold between the signal's and the noise's levels, with a T-wave test and a search back.
// Since the whole signal is at hand, the signal's level is a median over the surrounding seconds
// and not a running mean. It needs no learning phase, and no artefact can lock it high.
#include "dsp/qrs.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"

#define LOWEST_RATE_HZ 40.0
#define WORKING_RATE_HZ 100.0 // The signal is decimated to between this and twice this.
#define FILTER_SIGMA_S 0.015  // Puts the pass band's centre at 15 Hz.
#define INTEGRATION_S 0.1     // To either side, with falling weight.
#define REFRACTORY_S 0.2
#define T_WAVE_S 0.36
#define LEVEL_SPAN_S 2.0 // Nearly always holds a beat.

// Levels are amplitudes, the roots of integrated energies.
#define THRESHOLD_SHARE 0.27F // Of the way from the noise's level to the signal's.
#define SEARCH_BACK_SHARE 0.5F
#define SEARCH_BACK_INTERVALS 1.5F
#define T_WAVE_SHARE 0.6F
#define QUIET_SHARE 0.125F // Of the whole signal's level: a stretch below it has lost contact.

enum {
    CELL = 4,             // Working samples whose energy is kept as one number.
    CHUNK_CELLS = 256,    // Filtered at a time, to stay in the first-level cache.
    FILTER_REACH = 8,     // Working samples to either side; 2.7 sigma at the highest rate.
    LEVEL_NEIGHBOURS = 4, // Spans to either side.
    RUNNING_MEMORY = 8,   // Peaks that the running means follow.
};

typedef struct {
    float energy;
    float moment; // About the cell's first working sample.
} cell;

typedef struct {
    float amplitude;
    int32_t cell;
} peak;

typedef struct {
    const int32_t *samples;
    size_t count;
    size_t decimation;
    double cell_rate;
    size_t cell_count;
    size_t margin; // Empty cells on both sides of `cells` and `envelope`.
    cell *cells;
    float *envelope;
    size_t span_cells;
    size_t span_count;
    float *span_peaks;
    float *levels; // The signal's level in each span.
    peak *peaks;
    size_t peak_count;
} detector;

static size_t cells_in(const detector *d, double seconds)
{
    return (size_t)fmax(1, round(seconds * d->cell_rate));
}

// Differences of integers lose nothing to a large offset. One that wraps is only a wrong slope.
static float difference(int32_t later, int32_t earlier)
{
    return (float)(int32_t)((uint32_t)later - (uint32_t)earlier);
}

static inline void sum_differences(const int32_t *group, ptrdiff_t size, ptrdiff_t count,
                                   float *slopes)
{
    for (ptrdiff_t i = 0; i < count; i++, group += size) {
        float sum = difference(group[0], group[-size]);
        for (ptrdiff_t k = 1; k < size; k++)
            sum += difference(group[k], group[k - size]);
        slopes[i] = sum;
    }
}

// Decimates and differentiates: each slope is a group of samples less the group before.
static void take_slopes(const detector *d, ptrdiff_t first, ptrdiff_t count, float *slopes)
{
    ptrdiff_t size = (ptrdiff_t)d->decimation;
    ptrdiff_t start = MAX(first, 1);
    ptrdiff_t inside = MIN(first + count, (ptrdiff_t)d->count / size) - start;
    const int32_t *group = d->samples + start * size;
    memset(slopes, 0, (size_t)count * sizeof *slopes);
    slopes += start - first;
    // Short groups are several times faster when the compiler knows their size.
    if (size == 1)
        sum_differences(group, 1, inside, slopes);
    else if (size == 2)
        sum_differences(group, 2, inside, slopes);
    else if (size == 3)
        sum_differences(group, 3, inside, slopes);
    else
        sum_differences(group, size, inside, slopes);
}

// The band-pass is the derivative of a Gaussian, which delays no frequency more than another.
static void measure_energy(const detector *d)
{
    float taps[FILTER_REACH + 1];
    for (int k = 0; k <= FILTER_REACH; k++) {
        double t = k / (d->cell_rate * CELL * FILTER_SIGMA_S);
        // Cutting the far tail keeps squares clear of slow subnormal numbers.
        taps[k] = t < 4 ? (float)(t * exp(-t * t / 2) / (double)d->decimation) : 0;
    }
    for (size_t first = 0; first < d->cell_count; first += CHUNK_CELLS) {
        float slopes[CHUNK_CELLS * CELL + 2 * FILTER_REACH];
        float power[CHUNK_CELLS * CELL];
        size_t cells = MIN(CHUNK_CELLS, d->cell_count - first);
        take_slopes(d, (ptrdiff_t)(first * CELL) - FILTER_REACH,
                    (ptrdiff_t)(cells * CELL) + 2 * FILTER_REACH, slopes);
        for (size_t i = 0; i < cells * CELL; i++) {
            const float *centre = slopes + FILTER_REACH + i;
            float sum = 0;
            for (int k = 1; k <= FILTER_REACH; k++)
                sum += taps[k] * (centre[k] - centre[-k]);
            power[i] = sum * sum;
        }
        for (size_t i = 0; i < cells; i++) {
            const float *p = power + i * CELL;
            d->cells[first + i] = (cell){p[0] + p[1] + p[2] + p[3], p[1] + 2 * p[2] + 3 * p[3]};
        }
    }
}

static void integrate(const detector *d)
{
    ptrdiff_t reach = (ptrdiff_t)cells_in(d, INTEGRATION_S);
    for (ptrdiff_t k = 1 - reach; k < reach; k++) {
        float weight = 1 - (float)(k * k) / (float)(reach * reach);
        const cell *shifted = d->cells + k;
        for (size_t i = 0; i < d->cell_count; i++)
            d->envelope[i] += weight * shifted[i].energy;
    }
}

// Keeps the envelope's maxima that have no higher one within the refractory period.
static void find_peaks(detector *d)
{
    size_t maxima = 0;
    for (size_t i = 0; i < d->cell_count; i++) {
        const float *at = d->envelope + i;
        d->peaks[maxima] = (peak){at[0], (int32_t)i};
        maxima += (at[0] > at[-1]) & (at[0] >= at[1]);
    }
    int32_t refractory = (int32_t)cells_in(d, REFRACTORY_S);
    size_t kept = 0;
    for (size_t i = 0; i < maxima; i++) {
        peak next = {sqrtf(d->peaks[i].amplitude), d->peaks[i].cell};
        if (kept == 0 || next.cell - d->peaks[kept - 1].cell > refractory)
            d->peaks[kept++] = next;
        else if (next.amplitude > d->peaks[kept - 1].amplitude)
            d->peaks[kept - 1] = next;
    }
    d->peak_count = kept;
}

// The lower median of at most 2 * LEVEL_NEIGHBOURS + 1 values, `stride` apart.
static float median_of(const float *values, size_t count, size_t stride)
{
    float median = 0;
    for (size_t i = 0; i < count; i++) {
        size_t below = 0;
        for (size_t k = 0; k < count; k++)
            below += values[k * stride] < values[i * stride];
        if (below <= (count - 1) / 2)
            median = MAX(median, values[i * stride]);
    }
    return median;
}

static void measure_levels(const detector *d)
{
    for (size_t i = 0; i < d->peak_count; i++) {
        size_t span = MIN((size_t)d->peaks[i].cell / d->span_cells, d->span_count - 1);
        d->span_peaks[span] = MAX(d->span_peaks[span], d->peaks[i].amplitude);
    }
    size_t width = MIN(2 * LEVEL_NEIGHBOURS + 1, d->span_count);
    float quiet = QUIET_SHARE * median_of(d->span_peaks, width, d->span_count / width);
    for (size_t i = 0; i < d->span_count; i++) {
        size_t first = MIN(i - MIN(i, LEVEL_NEIGHBOURS), d->span_count - width);
        float level = median_of(d->span_peaks + first, width, 1);
        d->levels[i] = MAX(level, quiet);
    }
}

// The centre of a complex's energy. Unlike its highest sample, that does not jump between R and
// S waves of like size.
static int32_t centre_of(const detector *d, const peak *complex)
{
    ptrdiff_t reach = (ptrdiff_t)cells_in(d, INTEGRATION_S);
    const cell *around = d->cells + complex->cell;
    double energy = 0;
    double moment = 0;
    for (ptrdiff_t k = -reach; k <= reach; k++) {
        energy += around[k].energy;
        moment += around[k].moment + (double)(k * CELL) * around[k].energy;
    }
    // A slope lies between two groups of samples, half a sample before the second begins.
    double centre = ((double)complex->cell * CELL + moment / energy) * (double)d->decimation;
    return (int32_t)CLAMP(centre, 0, (double)d->count - 1);
}

typedef struct {
    const peak *last; // The latest beat, or NULL.
    float noise;
    float interval; // In cells.
} rhythm;

static float threshold_at(const detector *d, const rhythm *state, const peak *candidate)
{
    float level = d->levels[MIN((size_t)candidate->cell / d->span_cells, d->span_count - 1)];
    float noise = MIN(state->noise, level / 2);
    return noise + THRESHOLD_SHARE * (level - noise);
}

static bool is_t_wave(const detector *d, const rhythm *state, const peak *candidate)
{
    return state->last && candidate->cell - state->last->cell < T_WAVE_S * d->cell_rate &&
           candidate->amplitude < T_WAVE_SHARE * state->last->amplitude;
}

// The best peak of a gap that is too long for the rhythm and ends at `next`, or NULL.
static const peak *search_back(const detector *d, const rhythm *state, const peak *next)
{
    const peak *last = state->last;
    if (!last || (float)(next->cell - last->cell) < SEARCH_BACK_INTERVALS * state->interval)
        return NULL;
    const peak *best = NULL;
    // Looking no further than the missed beat can be keeps the time linear.
    float horizon = (float)last->cell + SEARCH_BACK_INTERVALS * state->interval;
    for (const peak *at = last + 1; at < next && (float)at->cell < horizon; at++) {
        if (!is_t_wave(d, state, at) && (!best || at->amplitude > best->amplitude))
            best = at;
    }
    return best && best->amplitude > SEARCH_BACK_SHARE * threshold_at(d, state, best) ? best : NULL;
}

static void accept_beat(const detector *d, rhythm *state, const peak *beat, qrs_list *beats)
{
    if (state->last) {
        float interval = (float)MIN(beat->cell - state->last->cell, (int32_t)d->span_cells);
        state->interval += (interval - state->interval) / RUNNING_MEMORY;
    }
    state->last = beat;
    int32_t centre = centre_of(d, beat);
    if (beats->count == 0 || centre > beats->positions[beats->count - 1])
        beats->positions[beats->count++] = centre;
}

static void choose_beats(const detector *d, qrs_list *beats)
{
    rhythm state = {.interval = (float)d->cell_rate};
    for (const peak *at = d->peaks; at < d->peaks + d->peak_count; at++) {
        if (at->amplitude <= threshold_at(d, &state, at) || is_t_wave(d, &state, at)) {
            state.noise += (at->amplitude - state.noise) / RUNNING_MEMORY;
            continue;
        }
        for (const peak *missed; (missed = search_back(d, &state, at));)
            accept_beat(d, &state, missed, beats);
        accept_beat(d, &state, at, beats);
    }
}

static bool allocate(detector *d, arena *scratch)
{
    d->cells = arena_alloc(scratch, d->cell_count + 2 * d->margin, sizeof *d->cells);
    d->envelope = arena_alloc(scratch, d->cell_count + 2 * d->margin, sizeof *d->envelope);
    d->peaks = arena_alloc(scratch, d->cell_count / 2 + 2, sizeof *d->peaks);
    d->span_peaks = arena_alloc(scratch, d->span_count, sizeof *d->span_peaks);
    d->levels = arena_alloc(scratch, d->span_count, sizeof *d->levels);
    if (scratch->failed)
        return false;
    d->cells += d->margin;
    d->envelope += d->margin;
    return true;
}

ecgz_status qrs_detect(const int32_t *samples, size_t count, double rate, arena *memory,
                       qrs_list *beats, ecgz_error *error)
{
    *beats = (qrs_list){0};
    if (!(rate >= LOWEST_RATE_HZ) || (double)count < REFRACTORY_S * rate)
        return ECGZ_OK;
    detector d = {.samples = samples, .count = count};
    d.decimation = (size_t)fmax(1, rate / WORKING_RATE_HZ);
    d.cell_rate = rate / (double)(d.decimation * CELL);
    d.cell_count = (count / d.decimation + CELL - 1) / CELL;
    d.margin = cells_in(&d, INTEGRATION_S);
    d.span_cells = cells_in(&d, LEVEL_SPAN_S);
    d.span_count = MAX(d.cell_count / d.span_cells, 1);

    arena scratch = {0};
    if (allocate(&d, &scratch)) {
        measure_energy(&d);
        integrate(&d);
        find_peaks(&d);
        measure_levels(&d);
        beats->positions = arena_alloc(memory, d.peak_count, sizeof *beats->positions);
        if (beats->positions)
            choose_beats(&d, beats);
    }
    arena_free(&scratch);
    return beats->positions ? ECGZ_OK : FAIL_MEMORY(error);
}
