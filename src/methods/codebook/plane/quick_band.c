// Codes a long band several times faster than the network can. A value's expected magnitude is a
// fixed weighted sum of its neighbours', and picks the odds of its size.
#include <math.h>
#include <stdlib.h>

#include "dsp/lanes.h"
#include "methods/codebook/plane/band_coder.h"

enum {
    GROUP_LOG = 3,
    GROUP = 1 << GROUP_LOG, // Where little is expected, one flag tells that so many are zero.
    LONGEST_SPAN = 256,     // A span is the part of a beat that lies in one run, up to this.
    PROFILE_LENGTH = 2 * LONGEST_SPAN,
    QUIET_LEVEL = 32,   // The expectation below which a group has a flag.
    PROFILE_BEATS = 32, // That a profile remembers.
    PROFILE_STRIDE = 2,
    LARGEST_COUNTED = 1 << 16, // Larger magnitudes count as this in an expectation.
    LARGEST_SIZE = MAX_PLANE_VALUE / 2,
    SPARSE_SPACING = 1500, // With fewer values than one in so many, spans have flags too.
};

// What each neighbour adds to an expectation, for each unit of its magnitude.
enum {
    PARENT_GAIN = 18,
    UNCLE_GAIN = 12, // The parent's neighbour on the value's side.
    COUSIN_GAIN = 4, // The next on each side.
    SIBLING_GAIN = 10,
    PROFILE_GAIN = 60,
    FAST_GAIN = 36,
    SLOW_GAIN = 2,
};

// What earlier beats lead one to expect at each place.
typedef struct {
    float means[PROFILE_LENGTH + GROUP];
    int seen;
} profile;

// What the band itself has had so far.
typedef struct {
    uint32_t fast; // A fading sum of the magnitudes.
    uint32_t slow; // Another, which changes once a group, with four bits more.
    int32_t state; // Of the trellis.
} history;

typedef struct {
    range_coder *coder;
    plane_coder *model;
    band_job *job;
    size_t run;                        // The first index of the run that `around` is for.
    float around[TRELLIS_RUN + GROUP]; // What the neighbouring bands lead one to expect.
    int32_t expected[LONGEST_SPAN];    // That and the profile together, for the span at hand.
    profile profiles[2];               // For class 0, and for the rest.
    bit_model group_flags[QUIET_LEVEL / 2];
    bit_model span_flags[2];
    uint8_t turns[4]; // trellis_turn of each value modulo 4.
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
    for (ptrdiff_t i = 0; i < TRELLIS_RUN / 2; i++) {
        float own = LEAST_EXPECTED + PARENT_GAIN * near[i];
        around[2 * i] = own + UNCLE_GAIN * near[i - 1] + COUSIN_GAIN * (near[i - 2] + near[i + 1]);
        around[2 * i + 1] =
            own + UNCLE_GAIN * near[i + 1] + COUSIN_GAIN * (near[i + 2] + near[i - 1]);
    }
    if (band->job->sibling.count == 0)
        return;
    read_magnitudes(band->job->sibling, run, window, TRELLIS_RUN + 4);
    for (ptrdiff_t i = 0; i < TRELLIS_RUN; i++)
        around[i] += SIBLING_GAIN * (near[i] + 0.5F * (near[i - 1] + near[i + 1]));
}

// What a size has beyond the last symbol.
static uint32_t code_excess(range_coder *coder, int32_t size)
{
    uint64_t excess = code_golomb(coder, 2, (uint64_t)(size - (SIZE_SYMBOLS - 1)));
    return (uint32_t)MIN(excess, LARGEST_SIZE - SIZE_SYMBOLS);
}

// A size that its symbol does not tell in full, and its sign, as a signed number.
static int32_t code_large(range_coder *coder, size_odds *odds, int dropped, int32_t size,
                          bool negative)
{
    size_t symbol = (size_t)MIN(size >> dropped, SIZE_SYMBOLS - 1);
    reel local = reel_out(coder, coder->decoding);
    symbol = code_if_zero(&local, odds, symbol == 0)
                 ? 0
                 : code_signed_symbol(&local, odds, symbol, &negative);
    reel_in(&local);
    uint64_t whole = symbol;
    if (symbol == SIZE_SYMBOLS - 1)
        whole += code_excess(coder, size >> dropped);
    whole = whole << dropped | code_raw(coder, dropped, (uint64_t)size);
    if (symbol == 0 && whole > 0)
        negative = code_raw(coder, 1, negative);
    size = (int32_t)MIN(whole, LARGEST_SIZE);
    return negative ? -size : size;
}

// The loop's variables, which stay in registers.
typedef struct {
    reel coder;
    history past;
    uint32_t group_sum; // Of the magnitudes.
    band_state *band;
} span_coder;

INLINE int32_t size_of(const span_coder *self, const float *value)
{
    return self->coder.decoding ? 0 : ((int32_t)fabsf(*value) + 1) / 2;
}

INLINE void note_zero(span_coder *self)
{
    self->past.fast = self->past.fast * 3 / 4;
    self->past.state >>= 1;
}

INLINE void note_value(span_coder *self, int32_t size, bool negative, float *value)
{
    history *past = &self->past;
    int32_t magnitude = 2 * size - trellis_wants_odd(past->state);
    int32_t whole = (magnitude ^ -(int32_t)negative) + negative;
    if (self->coder.decoding)
        *value = (float)whole;
    past->state = (past->state ^ self->band->turns[whole & 3]) >> 1;
    uint32_t counted = (uint32_t)MIN(magnitude, LARGEST_COUNTED);
    past->fast = past->fast * 3 / 4 + FAST_GAIN * counted;
    self->group_sum += counted;
}

INLINE size_odds *odds_at(const span_coder *self, size_t scale)
{
    return &self->band->model->sizes.odds[scale][trellis_wants_odd(self->past.state)];
}

INLINE void code_other_than_zero(span_coder *self, size_odds *odds, float *value)
{
    bool negative = !self->coder.decoding && *value < 0;
    int32_t size = size_of(self, value);
    size_t symbol =
        code_signed_symbol(&self->coder, odds, (size_t)MIN(size, SIZE_SYMBOLS - 1), &negative);
    if (__builtin_expect(symbol < SIZE_SYMBOLS - 1, true)) {
        note_value(self, (int32_t)symbol, negative, value);
        return;
    }
    size = SIZE_SYMBOLS - 1 + (int32_t)code_excess(reel_in(&self->coder), size);
    self->coder = reel_out(self->coder.coder, self->coder.decoding);
    note_value(self, size, negative, value);
}

INLINE void code_value(span_coder *self, uint32_t expected, float *value)
{
    if (__builtin_expect(expected < FIRST_DROPPING, true)) {
        size_odds *odds = odds_at(self, self->band->model->sizes.scales[expected]);
        if (code_if_zero(&self->coder, odds, !self->coder.decoding && *value == 0))
            note_zero(self);
        else
            code_other_than_zero(self, odds, value);
        return;
    }
    int32_t size = code_large(reel_in(&self->coder), odds_at(self, (size_t)scale_of(expected)),
                              dropped_bits(expected), size_of(self, value), *value < 0);
    self->coder = reel_out(self->coder.coder, self->coder.decoding);
    if (size == 0)
        note_zero(self);
    else
        note_value(self, abs(size), size < 0, value);
}

INLINE void skip_zeros(history *past, size_t count)
{
    past->fast >>= MIN(count / 2, 24);
    past->state >>= MIN(count, 8);
}

INLINE size_t leading_zeros(const float *values, size_t count)
{
    int32_t any = 0;
    for (size_t i = 0; i < count; i++)
        any |= (int32_t)values[i];
    size_t zeros = any ? 0 : count;
    while (zeros < count && values[zeros] == 0)
        zeros++;
    return zeros;
}

// Codes a quiet group up to its first value other than zero. Returns how many are done.
INLINE size_t code_quiet_start(span_coder *self, uint32_t expected, float *values)
{
    size_t zeros = self->coder.decoding ? 0 : leading_zeros(values, GROUP);
    bit_model *flag = &self->band->group_flags[expected];
    bool any = reel_bit(&self->coder, bit_model_one(flag), zeros < GROUP);
    bit_model_learn(flag, any);
    if (!any) {
        skip_zeros(&self->past, GROUP);
        return GROUP;
    }
    uint64_t width = self->coder.range >> GROUP_LOG;
    if (self->coder.decoding)
        zeros = MIN((uint32_t)self->coder.place / (uint32_t)width, GROUP - 1);
    reel_narrow(&self->coder, zeros * width, (zeros + 1) * width);
    skip_zeros(&self->past, zeros);
    code_other_than_zero(self, odds_at(self, SCALE_NOT_ZERO), values + zeros);
    return zeros + 1;
}

INLINE void code_span(band_state *band, bool decoding, history *past, const int32_t *expected,
                      float *values, size_t count)
{
    span_coder self = {reel_out(band->coder, decoding), *past, 0, band};
    for (size_t i = 0; i < count;) {
        size_t end = MIN(i + GROUP, count);
        uint32_t slow = self.past.slow / 16;
        uint32_t level =
            (uint32_t)(expected[i + GROUP / 4] + expected[i + 3 * GROUP / 4]) + self.past.fast;
        level = level / 2 + slow;
        self.group_sum = 0;
        if (level < QUIET_LEVEL && end == i + GROUP)
            i += code_quiet_start(&self, level / 2, values + i);
        for (; i < end; i++)
            code_value(&self, (uint32_t)expected[i] + slow + self.past.fast, values + i);
        self.past.slow += 16 * SLOW_GAIN * self.group_sum - self.past.slow / 4;
    }
    reel_in(&self.coder);
    *past = self.past;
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
    int32_t *expected = band->expected;
    for (size_t i = 0; i < (count + GROUP - 1) / GROUP * GROUP; i += 4) {
        quad_ints sums =
            __builtin_convertvector(quad_at(around + i) + quad_at(means + i), quad_ints);
        memcpy(expected + i, &sums, sizeof sums);
    }
    code_span(band, decoding, past, expected, values, count);
    // Once a profile is known, some beats are enough to keep it up.
    if (++earlier->seen > PROFILE_BEATS && earlier->seen % PROFILE_STRIDE != 0)
        return;
    float rate = 1 / (float)MIN(earlier->seen, PROFILE_BEATS);
    for (size_t i = 0; i < count; i++) {
        float magnitude = MIN(fabsf(values[i]), (float)LARGEST_COUNTED) + 0x1p-20F;
        means[i] += rate * (PROFILE_GAIN * magnitude - means[i]);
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
            past = (history){0, past.slow / 4, past.state >> MIN(count, 8)};
    }
}

void code_quick_band(range_coder *coder, plane_coder *model, band_job *job)
{
    band_state band = {.coder = coder, .model = model, .job = job, .run = SIZE_MAX};
    size_model_age(&model->sizes);
    for (int value = 0; value < 4; value++)
        band.turns[value] = (uint8_t)trellis_turn(model->code, value);
    bool sparse =
        !coder->decoding && count_filled(job->values, job->count) < job->count / SPARSE_SPACING;
    sparse = code_raw(coder, 1, sparse);
    if (coder->decoding)
        code_spans(&band, true, sparse);
    else
        code_spans(&band, false, sparse);
}
