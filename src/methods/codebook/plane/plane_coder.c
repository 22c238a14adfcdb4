#include "methods/codebook/plane/plane_coder.h"

#include <math.h>

#include "methods/codebook/plane/band_coder.h"

enum {
    GROUPED_FROM = 2048, // Shorter bands have no groups.
    FIRST_GUESS = 4,     // Of the mean magnitude in band 0.
};

static const float SPARSE_DENSITY = 0.04F;

void plane_coder_init(plane_coder *self, size_t quick_from, const trellis *code, ecgz_simd simd)
{
    memset(self, 0, sizeof *self);
    size_model_init(&self->sizes);
    self->quick_from = quick_from;
    self->code = code;
    self->simd = simd;
    const int16_t *weight = NETWORK_WEIGHTS;
    for (int row = 0; row < ROW_COUNT; row++)
        for (int unit = 0; unit < NETWORK_WIDTH; unit++)
            self->rows[row][unit] = (float)*weight++ / WEIGHT_ONE;
    for (size_t i = 0; i < COUNT_OF(self->biases); i++)
        self->biases[i] = (float)*weight++ / WEIGHT_ONE;
}

static band_coder *band_coder_for(ecgz_simd simd)
{
#ifdef __x86_64__
    if (simd == ECGZ_SIMD_AVX512)
        return code_band_avx512;
    if (simd == ECGZ_SIMD_AVX2)
        return code_band_avx2;
#endif
    (void)simd;
    return code_band_portable;
}

static band_view view_of(const plane *whole, int band)
{
    if (!whole || band < 0)
        return (band_view){0};
    const size_t *edge = whole->bands.edge;
    return (band_view){whole->values + edge[band], edge[band + 1] - edge[band]};
}

static bool is_empty(band_view band)
{
    return !any_filled(band.values, band.count);
}

// A band is usually about half as large as the one above.
static float expected_magnitude(band_view parent)
{
    size_t count = MIN(parent.count, 256);
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabsf(parent.values[i]);
    return count > 0 ? (0.5F * sum + 1) / (float)count : FIRST_GUESS;
}

// Groups save time where the network would be asked about little but zeros.
static int choose_group_log(band_view band)
{
    float density = (float)count_filled(band.values, band.count) / (float)band.count;
    if (density > SPARSE_DENSITY)
        return 0;
    return density > SPARSE_DENSITY / 3    ? 2
           : density > SPARSE_DENSITY / 12 ? 3
           : density > SPARSE_DENSITY / 50 ? 4
                                           : MAX_GROUP_LOG;
}

static int code_group_log(range_coder *coder, band_view band)
{
    if (band.count < GROUPED_FROM)
        return 0;
    int wanted = coder->decoding ? 0 : choose_group_log(band);
    if (!code_raw(coder, 1, wanted > 0))
        return 0;
    return 2 + (int)code_raw(coder, 2, (uint64_t)wanted - 2);
}

// The bands up to the last that holds a value.
static int code_band_count(range_coder *coder, number_model *model, const plane *values)
{
    int count = values->bands.count;
    int empty = 0;
    while (!coder->decoding && empty < count && is_empty(view_of(values, count - 1 - empty)))
        empty++;
    // A plane of zeros is common, and gets the shortest code.
    uint64_t code = code_unsigned(coder, model, empty == count ? 0 : (uint64_t)empty + 1);
    return code == 0 || code > (uint64_t)count ? 0 : count + 1 - (int)code;
}

// Octave 11 holds the band from 180 to 360 Hz. Planes that are not in time count as 360 Hz.
static int octave_of(double rate, int level)
{
    double hertz = rate > 0 ? MIN(rate, 1e6) : 360;
    int octave = bit_length((uint64_t)(hertz * 4)) - level;
    return CLAMP(octave, 0, OCTAVE_COUNT - 1);
}

void code_plane(range_coder *coder, plane_coder *self, const plane_hints *hints, plane *values)
{
    int band_count = code_band_count(coder, &self->empty_bands[hints->kind], values);
    for (int band = 0; band < band_count; band++) {
        int level = values->bands.count - MAX(band, 1);
        band_view own = view_of(values, band);
        bool quick = own.count >= self->quick_from;
        band_job job = {
            .values = values->values + values->bands.edge[band],
            .count = own.count,
            .parent = view_of(values, band - 1),
            .grandparent = view_of(values, band - 2),
            .sibling = view_of(hints->sibling, band),
            .group_log = quick ? 0 : code_group_log(coder, own),
            .signs = &self->signs[hints->kind],
        };
        job.expected = expected_magnitude(job.parent);
        job.rows[0] = (uint8_t)(ROW_KIND + hints->kind);
        job.rows[1] = (uint8_t)(ROW_OCTAVE + octave_of(hints->rate, level));
        job.rows[2] = (uint8_t)(ROW_RANK + MIN(band, 2));
        job.rows[3] = (uint8_t)(ROW_LAYOUT + (hints->sibling != NULL) + 2 * (job.group_log > 0));
        phase_start(&job.phase, &hints->marks, hints->rate, level);
        (quick ? code_quick_band : band_coder_for(self->simd))(coder, self, &job);
    }
}
