#include "methods/codebook/plane/quantizer.h"

#include <math.h>

#include "base/numbers.h"

enum {
    REACH = 6, // Of the neighbours that tell a value's likely size.
};

static const float BIT_PRICE = 0.3F;  // In squared steps.
static const float LIVE_STEPS = 1.3F; // A run with nothing larger stays zero.
static const float DEAD_STEPS = 0.7F;
static const float NEAR_SHARE = 0.15F;
static const float FAR_SHARE = 0.03F;
static const float SELF_SHARE = 0.0F;
static const float PARENT_SHARE = 0.1F;
static const float RUN_SHARE = 0.6F;
static const float LEAST_MEAN = 0.01F;
static const float ODD_GAIN = 1.0F;

// Up to BATCH_RUNS runs, one in each lane.
typedef struct {
    size_t run_count;
    size_t starts[BATCH_RUNS];
    size_t lengths[BATCH_RUNS];
    size_t length; // Of the longest; the others end in zeros that cost nothing.
    batch_row *coefficients, *slopes, *odd_bits;
} batch;

struct quantizer {
    quantizer_tools tools;
    batch *batches;
    size_t batch_count;
};

int step_code_near(float step)
{
    float code = STEPS_PER_OCTAVE * rough_log2(step);
    return (int)lrintf(CLAMP(code, MIN_STEP_CODE, MAX_STEP_CODE));
}

static bool is_live(const float *coefficients, size_t count, float step)
{
    float least = LIVE_STEPS * step;
    int live = 0;
    for (size_t i = 0; i < count; i++)
        live |= fabsf(coefficients[i]) > least;
    return live;
}

// About the magnitude that each of `count` coefficients from `first` will be quantized to, from
// REACH before to REACH after; 0 outside the band.
static void likely_magnitudes(const float *band, size_t band_length, size_t first, size_t count,
                              float step, float *magnitudes)
{
    size_t from = first < REACH ? 0 : first - REACH;
    size_t to = MIN(first + count + REACH, band_length);
    float inverse = 1 / step;
    float dead = DEAD_STEPS;
    memset(magnitudes, 0, (count + 2 * (size_t)REACH) * sizeof *magnitudes);
    for (size_t i = from; i < to; i++) {
        float size = fabsf(band[i]) * inverse;
        magnitudes[i + REACH - first] = MIN(size, MAX(2 * (size - dead), 0));
    }
}

// The coder will expect a value to be about as large as its neighbours on both sides: those that
// follow it do not inform its odds, but it informs theirs.
static void expect_magnitudes(const wavelet_bands *bands, const float *coefficients, int band,
                              size_t first, size_t count, float step, float *means)
{
    float own[TRELLIS_RUN + 2 * REACH];
    float parents[TRELLIS_RUN / 2 + 2 * REACH];
    const size_t *edge = bands->edge;
    likely_magnitudes(coefficients + edge[band], edge[band + 1] - edge[band], first, count, step,
                      own);
    size_t parent_start = edge[MAX(band - 1, 0)];
    likely_magnitudes(coefficients + parent_start, band > 1 ? edge[band] - parent_start : 0,
                      first / 2, (count + 1) / 2, step, parents);
    int32_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += (int32_t)(16 * MIN(own[REACH + i], 4));
    float base = LEAST_MEAN + RUN_SHARE * (float)total / 16 / (float)count;
    const float near_share = NEAR_SHARE, far_share = FAR_SHARE, self_share = SELF_SHARE,
                parent_share = PARENT_SHARE;
    for (size_t i = 0; i < count; i++) {
        const float *at = own + REACH + i;
        float far = 0;
        for (int gap = 2; gap <= REACH; gap++)
            far += at[-gap] + at[gap];
        means[i] = base + near_share * (at[-1] + at[1]) + far_share * far + self_share * at[0];
    }
    for (size_t i = 0; i < count / 2; i++) {
        means[2 * i] += parent_share * parents[REACH + i];
        means[2 * i + 1] += parent_share * parents[REACH + i];
    }
}

// Turns the means that `slopes` holds into the costs of a Laplace distribution, whose odds fall by
// `ratio` with each unit. An odd state shares them among more values.
static void price_batch(batch *runs)
{
    float *restrict slopes = runs->slopes[0];
    float *restrict odd_bits = runs->odd_bits[0];
    float odd_gain = ODD_GAIN;
    for (size_t i = 0; i < runs->length * BATCH_RUNS; i++) {
        float mean = slopes[i];
        float ratio = mean / (1 + sqrtf(1 + mean * mean));
        float square = ratio * ratio;
        slopes[i] = mean > 0 ? -rough_log2(ratio) : 0;
        odd_bits[i] = odd_gain * rough_log2((1 + 2 * ratio - square) / (1 + square));
    }
}

static bool fill_batch(batch *runs, const wavelet_bands *bands, const float *coefficients,
                       float step, arena *memory)
{
    runs->coefficients = arena_alloc(memory, 3 * runs->length, sizeof(batch_row));
    if (!runs->coefficients)
        return false;
    float limit = step * (MAX_PLANE_VALUE / 4.0F);
    runs->slopes = runs->coefficients + runs->length;
    runs->odd_bits = runs->slopes + runs->length;
    for (size_t lane = 0; lane < runs->run_count; lane++) {
        size_t start = runs->starts[lane];
        int band = 0;
        while (bands->edge[band + 1] <= start)
            band++;
        float means[TRELLIS_RUN];
        expect_magnitudes(bands, coefficients, band, start - bands->edge[band], runs->lengths[lane],
                          step, means);
        for (size_t i = 0; i < runs->lengths[lane]; i++) {
            runs->coefficients[i][lane] = CLAMP(coefficients[start + i], -limit, limit);
            runs->slopes[i][lane] = means[i];
        }
    }
    price_batch(runs);
    return true;
}

static void add_run(quantizer *self, size_t start, size_t length)
{
    if (self->batch_count == 0 || self->batches[self->batch_count - 1].run_count == BATCH_RUNS)
        self->batch_count++;
    batch *runs = &self->batches[self->batch_count - 1];
    runs->starts[runs->run_count] = start;
    runs->lengths[runs->run_count++] = length;
    runs->length = MAX(runs->length, length);
}

quantizer *quantizer_new(const quantizer_tools *tools, const wavelet_bands *bands,
                         const float *coefficients, float step, arena *memory)
{
    size_t most_runs = wavelet_length(bands) / TRELLIS_RUN + (size_t)bands->count;
    quantizer *self = arena_alloc(memory, 1, sizeof *self);
    batch *batches = arena_alloc(memory, most_runs / BATCH_RUNS + 1, sizeof *batches);
    if (!self || !batches)
        return NULL;
    *self = (quantizer){.tools = *tools, .batches = batches};
    for (int band = 0; band < bands->count; band++)
        for (size_t start = bands->edge[band]; start < bands->edge[band + 1];
             start += TRELLIS_RUN) {
            size_t length = MIN(bands->edge[band + 1] - start, (size_t)TRELLIS_RUN);
            if (is_live(coefficients + start, length, step))
                add_run(self, start, length);
        }
    for (size_t i = 0; i < self->batch_count; i++)
        if (!fill_batch(&batches[i], bands, coefficients, step, memory))
            return NULL;
    return self;
}

static run_searcher *searcher_for(ecgz_simd simd)
{
#ifdef __x86_64__
    if (simd == ECGZ_SIMD_AVX512)
        return search_runs_avx512;
    if (simd == ECGZ_SIMD_AVX2)
        return search_runs_avx2;
#endif
    (void)simd;
    return search_runs_portable;
}

void quantizer_run(const quantizer *self, float step, plane *result)
{
    viterbi_space *space = self->tools.space;
    for (size_t i = 0; i < self->batch_count; i++) {
        const batch *runs = &self->batches[i];
        viterbi_job job = {
            .code = self->tools.code,
            .coefficients = runs->coefficients,
            .slopes = runs->slopes,
            .odd_bits = runs->odd_bits,
            .length = runs->length,
            .run_count = runs->run_count,
            .inverse_step = 1 / step,
            .bit_price = BIT_PRICE,
        };
        searcher_for(self->tools.simd)(&job, space);
        for (size_t lane = 0; lane < runs->run_count; lane++) {
            float *values = result->values + runs->starts[lane];
            for (size_t at = 0; at < runs->lengths[lane]; at++)
                values[at] = space->values[at][lane];
        }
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
