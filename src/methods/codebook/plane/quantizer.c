#include "methods/codebook/plane/quantizer.h"

#include <math.h>

#include "base/numbers.h"
#include "dsp/lanes.h"

static const float BIT_PRICE = 0.3F;  // In squared steps.
static const float LIVE_STEPS = 1.3F; // A run with nothing larger stays zero.

// Without a search, magnitudes are rounded to even values. All three are in steps.
static const float LEAST_KEPT = 1.35F; // Smaller ones are not worth their bits.
static const float PULL_TO_ZERO = 0.1F;
static const float ROUNDING_STEP = 0.81F; // Leaves the error that a search does with a whole step.

struct quantizer {
    quantizer_tools tools;
    run_batch *batches;
    size_t batch_count;
    const float *coefficients;
};

int step_code_near(float step)
{
    float code = STEPS_PER_OCTAVE * rough_log2(step);
    return (int)lrintf(CLAMP(code, MIN_STEP_CODE, MAX_STEP_CODE));
}

float step_with(const trellis *code, float step)
{
    return trellis_has_choice(code) ? step : ROUNDING_STEP * step;
}

static void round_to_even(const float *restrict coefficients, size_t count, float step,
                          float *restrict values)
{
    float inverse = 1 / step;
    for (size_t i = 0; i < count; i++) {
        float size = fabsf(coefficients[i]) * inverse;
        float pulled = MIN(size - PULL_TO_ZERO, MAX_PLANE_VALUE / 4.0F);
        float even = (copysignf(pulled, coefficients[i]) + 2 * ROUNDER) - 2 * ROUNDER;
        values[i] = size < LEAST_KEPT ? 0 : even;
    }
}

static bool is_live(const float *coefficients, size_t count, float step)
{
    float least = LIVE_STEPS * step;
    int live = 0;
    for (size_t i = 0; i < count; i++)
        live |= fabsf(coefficients[i]) > least;
    return live;
}

typedef struct {
    run_pricer *price;
    run_searcher *search;
} trellis_kernels;

static trellis_kernels kernels_for(ecgz_simd simd)
{
#ifdef __x86_64__
    if (simd == ECGZ_SIMD_AVX512)
        return (trellis_kernels){price_runs_avx512, search_runs_avx512};
    if (simd == ECGZ_SIMD_AVX2)
        return (trellis_kernels){price_runs_avx2, search_runs_avx2};
#endif
    (void)simd;
    return (trellis_kernels){price_runs_portable, search_runs_portable};
}

// Copies a square of four values from each of four runs to four rows, or back.
static void turn_square(const float *from, const size_t from_starts[4], float *to,
                        const size_t to_starts[4])
{
    quad in[4];
    for (int i = 0; i < 4; i++)
        in[i] = quad_at(from + from_starts[i]);
    for (int i = 0; i < 4; i++)
        quad_store(to + to_starts[i], (quad){in[0][i], in[1][i], in[2][i], in[3][i]});
}

static const size_t ROW_STARTS[4] = {0, BATCH_RUNS, 2 * (size_t)BATCH_RUNS, 3 * (size_t)BATCH_RUNS};

// How much of the four runs from `lane` can be copied in squares.
static size_t square_length(const run_batch *runs, size_t lane)
{
    const size_t *lengths = runs->lengths + lane;
    return MIN(MIN(lengths[0], lengths[1]), MIN(lengths[2], lengths[3])) / 4 * 4;
}

static void gather_runs(run_batch *runs, const float *coefficients)
{
    for (size_t first = 0; first < runs->run_count; first += 4) {
        size_t done = square_length(runs, first);
        for (size_t i = 0; i < done; i += 4)
            turn_square(coefficients + i, runs->starts + first, runs->coefficients[i] + first,
                        ROW_STARTS);
        for (size_t lane = first; lane < first + 4; lane++)
            for (size_t i = done; i < runs->lengths[lane]; i++)
                runs->coefficients[i][lane] = coefficients[runs->starts[lane] + i];
    }
}

static void scatter_runs(const run_batch *runs, const viterbi_space *space, float *values)
{
    for (size_t first = 0; first < runs->run_count; first += 4) {
        size_t done = square_length(runs, first);
        for (size_t i = 0; i < done; i += 4)
            turn_square(space->values[i] + first, ROW_STARTS, values + i, runs->starts + first);
        for (size_t lane = first; lane < first + 4; lane++)
            for (size_t i = done; i < runs->lengths[lane]; i++)
                values[runs->starts[lane] + i] = space->values[i][lane];
    }
}

static bool fill_batch(const quantizer *self, run_batch *runs, const float *coefficients,
                       float step, arena *memory)
{
    runs->coefficients = arena_alloc(memory, 3 * runs->length, sizeof(batch_row));
    if (!runs->coefficients)
        return false;
    runs->slopes = runs->coefficients + runs->length;
    runs->odd_bits = runs->slopes + runs->length;
    gather_runs(runs, coefficients);
    float limit = step * (MAX_PLANE_VALUE / 4.0F);
    float *gathered = runs->coefficients[0];
    for (size_t i = 0; i < runs->length * BATCH_RUNS; i++) {
        float value = MAX(gathered[i], -limit);
        gathered[i] = MIN(value, limit);
    }
    kernels_for(self->tools.simd).price(runs, step, self->tools.space);
    return true;
}

static void add_run(quantizer *self, size_t start, size_t length)
{
    if (self->batch_count == 0 || self->batches[self->batch_count - 1].run_count == BATCH_RUNS)
        self->batch_count++;
    run_batch *runs = &self->batches[self->batch_count - 1];
    runs->starts[runs->run_count] = start;
    runs->lengths[runs->run_count++] = length;
    runs->length = MAX(runs->length, length);
}

quantizer *quantizer_new(const quantizer_tools *tools, const wavelet_bands *bands,
                         const float *coefficients, float step, arena *memory)
{
    size_t most_runs = wavelet_length(bands) / TRELLIS_RUN + (size_t)bands->count;
    quantizer *self = arena_alloc(memory, 1, sizeof *self);
    run_batch *batches = arena_alloc(memory, most_runs / BATCH_RUNS + 1, sizeof *batches);
    if (!self || !batches)
        return NULL;
    *self = (quantizer){.tools = *tools, .batches = batches, .coefficients = coefficients};
    if (!trellis_has_choice(tools->code))
        return self;
    for (int band = 0; band < bands->count; band++)
        for (size_t start = bands->edge[band]; start < bands->edge[band + 1];
             start += TRELLIS_RUN) {
            size_t length = MIN(bands->edge[band + 1] - start, (size_t)TRELLIS_RUN);
            if (is_live(coefficients + start, length, step))
                add_run(self, start, length);
        }
    for (size_t i = 0; i < self->batch_count; i++)
        if (!fill_batch(self, &batches[i], coefficients, step, memory))
            return NULL;
    return self;
}

void quantizer_run(const quantizer *self, float step, plane *result)
{
    if (!trellis_has_choice(self->tools.code))
        round_to_even(self->coefficients, plane_length(result), step, result->values);
    for (size_t i = 0; i < self->batch_count; i++) {
        viterbi_job job = {self->tools.code, self->batches[i], 1 / step, BIT_PRICE};
        kernels_for(self->tools.simd).search(&job, self->tools.space);
        scatter_runs(&job.runs, self->tools.space, result->values);
    }
}

bool quantize(const quantizer_tools *tools, const float *coefficients, float step, plane *result)
{
    arena scratch = {0};
    quantizer *self = quantizer_new(tools, &result->bands, coefficients, step, &scratch);
    if (self)
        quantizer_run(self, step, result);
    arena_free(&scratch);
    return self != NULL;
}
