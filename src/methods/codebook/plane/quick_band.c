// Codes a long band several times faster than the network can. A value's expected magnitude is a
// fixed weighted sum of its neighbours', and picks the odds of its size.
#include <math.h>

#include "methods/codebook/plane/band_coder.h"

// The loop is compiled whole for each direction.
#define INLINE static inline __attribute__((always_inline))

enum {
    GROUP_LOG = 3,
    GROUP = 1 << GROUP_LOG, // Where little is expected, one flag tells that so many are zero.
    LONGEST_SPAN = 256,     // A span is the part of a beat that lies in one run, up to this.
    PROFILE_LENGTH = 2 * LONGEST_SPAN,
    QUIET_SCALES = 20,
    LARGEST_COUNTED = 1 << 16, // Larger magnitudes count as this in an expectation.
    LARGEST_SIZE = MAX_PLANE_VALUE / 2,
    SPARSE_SPACING = 1500, // With fewer values than one in so many, spans have flags too.
};

// What each neighbour adds to the expectation, for each unit of its magnitude.
static const float PARENT_GAIN = 12.0F;
static const float UNCLE_GAIN = 8.0F;
static const float COUSIN_GAIN = 4.0F;
static const float SIBLING_GAIN = 10.0F;
static const float PROFILE_GAIN = 90.0F;
static const float FAST_GAIN = 24.0F;
static const float SLOW_GAIN = 2.0F;
static const float PROFILE_BEATS = 32.0F;
static const float QUIET_SUM = 160.0F;

// The mean magnitudes at each place of earlier beats.
typedef struct {
    float means[PROFILE_LENGTH + GROUP];
    float seen;
} profile;

// What the band itself has had so far.
typedef struct {
    uint32_t fast, slow; // Fading sums of the magnitudes; `slow` has four bits more.
    int32_t state;       // Of the trellis.
    size_t filled;
} history;

typedef struct {
    range_coder *coder;
    plane_coder *model;
    band_job *job;
    size_t run;                        // The first index of the run that `around` is for.
    float around[TRELLIS_RUN + GROUP]; // What the neighbouring bands lead one to expect.
    profile profiles[2];               // For class 0, and for the rest.
    bit_model group_flags[QUIET_SCALES];
    bit_model span_flags[2];
} band_state;

// Copies the magnitudes from 2 before `first`, with zeros beyond the band's ends.
static void read_magnitudes(band_view band, size_t first, float *window, size_t count)
{
    size_t from = first < 2 ? 0 : first - 2;
    size_t to = MIN(first + count - 2, band.count);
    memset(window, 0, count * sizeof *window);
    for (size_t i = from; i < to; i++)
        window[i + 2 - first] = MIN(fabsf(band.values[i]), (float)LARGEST_COUNTED);
}

static void look_around(band_state *band, size_t run)
{
    float window[TRELLIS_RUN + 4];
    float *around = band->around;
    const float *near = window + 2;
    band->run = run;
    read_magnitudes(band->job->parent, run / 2, window, TRELLIS_RUN / 2 + 4);
    const float parent = PARENT_GAIN, uncle = UNCLE_GAIN, cousin = COUSIN_GAIN,
                sibling = SIBLING_GAIN;
    for (ptrdiff_t i = 0; i < TRELLIS_RUN / 2; i++) {
        float own = LEAST_EXPECTED + parent * near[i];
        around[2 * i] = own + uncle * near[i - 1] + cousin * (near[i - 2] + near[i + 1]);
        around[2 * i + 1] = own + uncle * near[i + 1] + cousin * (near[i + 2] + near[i - 1]);
    }
    if (band->job->sibling.count == 0)
        return;
    read_magnitudes(band->job->sibling, run, window, TRELLIS_RUN + 4);
    for (ptrdiff_t i = 0; i < TRELLIS_RUN; i++)
        around[i] += sibling * (near[i] + 0.5F * (near[i - 1] + near[i + 1]));
}

// The rest of a size whose symbol is not all of it, and then its sign if that is still to come.
static int32_t code_rest(band_state *band, int symbol, int dropped, int32_t size, bool *negative)
{
    uint64_t high = (uint64_t)symbol;
    if (symbol == SIZE_SYMBOLS - 1) {
        uint64_t excess = code_golomb(band->coder, 2, (uint64_t)((size >> dropped) - symbol));
        high += MIN(excess, LARGEST_SIZE);
    }
    uint64_t whole = high << dropped | code_raw(band->coder, dropped, (uint64_t)size);
    if (symbol == 0 && whole > 0)
        *negative = code_raw(band->coder, 1, *negative);
    return (int32_t)MIN(whole, LARGEST_SIZE);
}

INLINE void code_value(band_state *band, bool decoding, history *past, int scale, int dropped,
                       float *value)
{
    bool odd = trellis_wants_odd(past->state);
    bool negative = !decoding && *value < 0;
    int32_t size = decoding ? 0 : ((int32_t)fabsf(*value) + 1) / 2;
    int symbol = code_size_symbol(band->coder, decoding, &band->model->sizes.odds[scale][odd],
                                  MIN(size >> dropped, SIZE_SYMBOLS - 1), &negative);
    if (__builtin_expect(dropped > 0 || symbol == SIZE_SYMBOLS - 1, false)) {
        bool sign = negative;
        size = code_rest(band, symbol, dropped, size, &sign);
        negative = sign;
    } else {
        size = symbol;
    }
    past->fast -= (past->fast + 3) / 4;
    past->slow -= past->slow / 32;
    if (size == 0) {
        past->state >>= 1;
        return;
    }
    int32_t magnitude = 2 * size - odd;
    int32_t whole = (magnitude ^ -(int32_t)negative) + negative;
    if (decoding)
        *value = (float)whole;
    past->filled++;
    past->state = trellis_next(band->model->code, past->state, whole);
    past->fast += (uint32_t)FAST_GAIN * (uint32_t)MIN(magnitude, LARGEST_COUNTED);
    past->slow += (uint32_t)(16 * SLOW_GAIN) * (uint32_t)MIN(magnitude, LARGEST_COUNTED);
}

INLINE void skip_zeros(history *past, size_t count)
{
    past->fast >>= MIN(count / 2, 24);
    past->slow -= (uint32_t)MIN(count, 32) * (past->slow / 32);
    past->state >>= MIN(count, 8);
}

INLINE size_t leading_zeros(const float *values, size_t count)
{
    uint32_t any = 0;
    for (size_t i = 0; i < count; i++)
        any |= values[i] != 0;
    size_t zeros = any ? 0 : count;
    while (zeros < count && values[zeros] == 0)
        zeros++;
    return zeros;
}

// Codes a quiet group up to its first value other than zero. Returns how many are done.
INLINE size_t code_quiet_start(band_state *band, bool decoding, history *past, uint32_t sum,
                               float *values)
{
    size_t zeros = decoding ? 0 : leading_zeros(values, GROUP);
    bit_model *flag = &band->group_flags[MIN(scale_of(sum / GROUP), QUIET_SCALES - 1)];
    if (!code_flag(band->coder, flag, zeros < GROUP)) {
        skip_zeros(past, GROUP);
        return GROUP;
    }
    zeros = code_raw(band->coder, GROUP_LOG, zeros);
    skip_zeros(past, zeros);
    code_value(band, decoding, past, SCALE_NOT_ZERO, 0, values + zeros);
    return zeros + 1;
}

INLINE void code_span(band_state *band, bool decoding, history *past, const int32_t *expected,
                      float *values, size_t count)
{
    for (size_t first = 0; first < count; first += GROUP) {
        uint32_t sum = GROUP * (past->fast / 2 + past->slow / 16);
        for (size_t i = 0; i < GROUP; i++)
            sum += (uint32_t)expected[first + i];
        size_t i = first;
        if (sum < (uint32_t)QUIET_SUM && first + GROUP <= count)
            i += code_quiet_start(band, decoding, past, sum, values + first);
        for (; i < MIN(first + GROUP, count); i++) {
            uint32_t total = (uint32_t)expected[i] + past->fast + past->slow / 16;
            code_value(band, decoding, past, scale_of(total), dropped_bits(total), values + i);
        }
    }
}

// Codes the `count` values from `first`, which lie at `place` in their beat.
INLINE void code_in_beat(band_state *band, bool decoding, history *past, size_t first, size_t count,
                         size_t place)
{
    if (band->run != first / TRELLIS_RUN * TRELLIS_RUN)
        look_around(band, first / TRELLIS_RUN * TRELLIS_RUN);
    profile *earlier = &band->profiles[band->job->phase.table > 0];
    float *means = earlier->means + place;
    const float *around = band->around + first % TRELLIS_RUN;
    float *values = band->job->values + first;
    int32_t expected[LONGEST_SPAN];
    const float gain = PROFILE_GAIN;
    for (size_t group = 0; group < count; group += GROUP)
        for (size_t i = group; i < group + GROUP; i++)
            expected[i] = (int32_t)(around[i] + gain * means[i]);
    code_span(band, decoding, past, expected, values, count);
    earlier->seen = MIN(earlier->seen + 1, PROFILE_BEATS);
    float rate = 1 / earlier->seen;
    for (size_t i = 0; i < count; i++) {
        float magnitude = MIN(fabsf(values[i]), (float)LARGEST_COUNTED) + 0x1p-20F;
        means[i] += rate * (magnitude - means[i]);
    }
}

INLINE void code_spans(band_state *band, bool decoding, bool sparse)
{
    band_job *job = band->job;
    history past = {0};
    bool filled = false;
    for (size_t first = 0, count; first < job->count; first += count) {
        size_t place = phase_place(&job->phase, first, &count);
        count = MIN(MIN(count, LONGEST_SPAN),
                    MIN(job->count - first, TRELLIS_RUN - first % TRELLIS_RUN));
        if (first % TRELLIS_RUN == 0)
            past.state = 0;
        filled =
            !sparse || code_flag(band->coder, &band->span_flags[filled],
                                 !decoding && leading_zeros(job->values + first, count) < count);
        if (filled)
            code_in_beat(band, decoding, &past, first, count, MIN(place, PROFILE_LENGTH - count));
        else
            skip_zeros(&past, count);
    }
    job->filled = past.filled;
}

void code_quick_band(range_coder *coder, plane_coder *model, band_job *job)
{
    band_state band = {.coder = coder, .model = model, .job = job, .run = SIZE_MAX};
    size_model_age(&model->sizes);
    bool sparse = !coder->decoding &&
                  count_nonzero((band_view){job->values, job->count}) < job->count / SPARSE_SPACING;
    sparse = code_raw(coder, 1, sparse);
    if (coder->decoding)
        code_spans(&band, true, sparse);
    else
        code_spans(&band, false, sparse);
}
