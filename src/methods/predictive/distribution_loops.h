// How a distribution codes and learns. Part of kernel_loops.h.
#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "methods/predictive/distribution.h"
#include "methods/predictive/tiles.h"

#define WIDEST_SCALE 5.0F // From it on, each candidate is a group of 2, 4, 8, ... numbers.
#define CLASSES_PER_SCALE 1.5F
#define LEAST_WEIGHT 0x1p-30F
#define LARGEST_FACTOR 4096.0F
#define FURTHEST_BEYOND (UINT64_C(1) << 35)

#define RARELY(condition) __builtin_expect(condition, false)
// Compiled into each caller, so that a coding_mode's tests vanish from the loop over samples.
#define SPECIALIZED static inline __attribute__((always_inline))

typedef struct {
    bool decoding;
    bool shaped;
} coding_mode;

enum {
    CENTRE = CANDIDATES / 2,
    CANDIDATE_VECTORS = CANDIDATES / LANES,
};

static const float PLACES[CANDIDATES] = {-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6,
                                         -5,  -4,  -3,  -2,  -1,  0,   1,   2,  3,  4,  5,
                                         6,   7,   8,   9,   10,  11,  12,  13, 14, 15};
static const uint8_t OUTWARDS[CANDIDATES] = {16, 15, 17, 14, 18, 13, 19, 12, 20, 11, 21,
                                             10, 22, 9,  23, 8,  24, 7,  25, 6,  26, 5,
                                             27, 4,  28, 3,  29, 2,  30, 1,  31, 0};
// From index CANDIDATES - k on, this is 1 for candidate k alone.
static const float ONE_HIT[2 * CANDIDATES] = {[CANDIDATES] = 1};

// What is known before a sample. Rises count from the sample before.
typedef struct {
    float rise;  // Expected; within 2^34.
    float scale; // Positive, and below 2^34.
    int64_t last;
    bool held; // The last rise was 0.
} expectation;

typedef struct {
    int shift;      // Each candidate is a group of 2^shift rises.
    int64_t centre; // The group that candidate CENTRE stands for.
    float offset;   // Of the expected rise from it, in groups.
    float scale;    // In groups.
} window;

static inline window place_window(const expectation *expected)
{
    window w = {.scale = expected->scale};
    float middle = expected->rise;
    if (w.scale >= WIDEST_SCALE) {
        w.shift = bit_length((uint64_t)(int64_t)(w.scale / WIDEST_SCALE));
        float size = (float)(INT64_C(1) << w.shift);
        middle = (middle + 0.5F) / size - 0.5F;
        w.scale /= size;
    }
    w.centre = (int64_t)(middle + copysignf(0.5F, middle));
    w.offset = middle - (float)w.centre;
    return w;
}

// The plain curve as a window sees it: candidate k begins at point start + k * stride.
typedef struct {
    const uint32_t *shares;
    int start; // Both have POINT_BITS bits of fraction.
    int stride;
} curve_view;

enum {
    POINT_BITS = 8
};

static inline curve_view view_curve(const distribution *d, const window *w)
{
    float stride = (float)(CURVE_STEPS << POINT_BITS) / w->scale;
    int first = (int)(stride * (w->offset + 0.5F));
    return (curve_view){d->curve,
                        (CURVE_REACH << POINT_BITS) + (1 << (POINT_BITS - 1)) - first -
                            CENTRE * (int)stride,
                        (int)stride};
}

static inline uint32_t shares_below(const curve_view *view, int candidate)
{
    if (RARELY(candidate % CANDIDATES == 0))
        return candidate == 0 ? 0 : SHARE_TOTAL;
    int point = (view->start + candidate * view->stride) >> POINT_BITS;
    if (RARELY(point < 0 || point > 2 * CURVE_REACH))
        point = point < 0 ? 0 : 2 * CURVE_REACH;
    return view->shares[point] + (uint32_t)candidate;
}

static inline int put_plain(const distribution *d, range_coder *coder, const window *w, int hit)
{
    curve_view view = view_curve(d, w);
    put_shares(coder, shares_below(&view, hit), shares_below(&view, hit + 1));
    return hit;
}

// The inverse of the curve nearly always gives the candidate at once.
static inline int take_plain(const distribution *d, range_coder *coder, const window *w)
{
    curve_view view = view_curve(d, w);
    float fraction = chosen_fraction(coder);
    float quantile = d->quantiles[(int)(MIN(fraction, 1) * QUANTILES)];
    int hit = (int)(w->offset + (quantile * w->scale + (CENTRE + 0.5F)));
    if (RARELY(hit < 1 || hit > CANDIDATES - 2))
        hit = hit < 1 ? 0 : CANDIDATES - 1;
    uint32_t first = shares_below(&view, hit);
    uint32_t end = shares_below(&view, hit + 1);
    while (RARELY(chosen_below(coder, first))) {
        end = first;
        first = shares_below(&view, --hit);
    }
    while (RARELY(!chosen_below(coder, end)) && hit < CANDIDATES - 1) {
        first = end;
        end = shares_below(&view, ++hit + 1);
    }
    take_shares(coder, first, end);
    return hit;
}

typedef struct {
    float *by_place, *by_rise, *by_value;
} factor_rows;

static inline factor_rows choose_factors(distribution_factors *factors, const window *w,
                                         const expectation *expected)
{
    bool grouped = w->shift > 0;
    return (factor_rows){
        factors->by_place[(int)(CLASSES_PER_SCALE * w->scale) % SCALE_CLASSES],
        factors->by_rise[grouped ? 2 : expected->held] + RISE_REACH +
            CLAMP(w->centre, -RISE_REACH, RISE_REACH),
        factors->by_value[grouped] + (uint64_t)(expected->last + w->centre) % VALUE_PERIOD,
    };
}

static inline void weigh_candidates(const window *w, const factor_rows *rows,
                                    floats chances[CANDIDATE_VECTORS])
{
    float width = BELL_WIDTH * (w->scale * w->scale);
    for (int k = 0; k < CANDIDATE_VECTORS; k++) {
        floats distance = floats_at(PLACES + k * LANES) - w->offset;
        floats bell = width / (width + distance * distance);
        floats squared = bell * bell;
        floats fourth = squared * squared + LEAST_WEIGHT;
        floats factor = floats_at(rows->by_place + k * LANES) *
                        floats_at(rows->by_rise + k * LANES) *
                        floats_at(rows->by_value + k * LANES);
        chances[k] = (fourth * fourth + TAIL_SHARE * squared) * factor + LEAST_WEIGHT;
    }
    floats sums[TILE_VECTORS];
    for (int k = 0; k < TILE_VECTORS; k++)
        sums[k] = chances[k] + chances[TILE_VECTORS + k];
    float inverse = 1 / sum_of_sixteen(sums);
    for (int k = 0; k < CANDIDATE_VECTORS; k++)
        chances[k] *= inverse;
}

// The candidates take their shares from the centre outwards, so that a search is short. The last
// also gets those left over.
static inline int code_by_shares(range_coder *coder, bool decoding, const int32_t *shares, int hit)
{
    const uint8_t *next = OUTWARDS;
    const uint8_t *last = OUTWARDS + CANDIDATES - 1;
    uint32_t first = 0;
    if (decoding) {
        while (next < last && !chosen_below(coder, first + shares[*next]))
            first += shares[*next++];
    } else {
        while (*next != hit)
            first += shares[*next++];
    }
    (decoding ? take_shares : put_shares)(coder, first,
                                          next < last ? first + shares[*next] : SHARE_TOTAL);
    return *next;
}

// A step up the gradient of the log-likelihood, in the factors' logarithms.
static inline void learn_factors(float *factors, float rate, const floats *surprises, int hit)
{
    if (factors[hit] > LARGEST_FACTOR)
        return;
    for (int k = 0; k < CANDIDATE_VECTORS; k++)
        floats_store(factors + k * LANES,
                     floats_at(factors + k * LANES) * (1 + rate * surprises[k]));
}

// A float's bits are close to its logarithm, in 2^-23 bits.
static inline int32_t rough_log(uint32_t shares)
{
    float value = (float)shares;
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

SPECIALIZED int code_shaped(distribution *d, range_coder *coder, bool decoding, const window *w,
                            const expectation *expected, int hit)
{
    factor_rows rows = choose_factors(&d->factors, w, expected);
    floats chances[CANDIDATE_VECTORS];
    weigh_candidates(w, &rows, chances);
    int32_t shares[CANDIDATES];
    for (int k = 0; k < CANDIDATE_VECTORS; k++) {
        floats share = chances[k] * (float)(SHARE_TOTAL - 2 * CANDIDATES);
        ints_store(shares + k * LANES, __builtin_convertvector(share, ints) + 1);
    }
    hit = code_by_shares(coder, decoding, shares, hit);

    floats surprises[CANDIDATE_VECTORS];
    for (int k = 0; k < CANDIDATE_VECTORS; k++)
        surprises[k] = floats_at(ONE_HIT + CANDIDATES - hit + k * LANES) - chances[k];
    learn_factors(rows.by_place, d->place_rate, surprises, hit);
    learn_factors(rows.by_rise, d->rise_rate, surprises, hit);
    if (w->shift == 0)
        learn_factors(rows.by_value, d->value_rate, surprises, hit);
    if (d->thrift > 0) {
        curve_view view = view_curve(d, w);
        d->saving += rough_log((uint32_t)shares[hit]) -
                     rough_log(shares_below(&view, hit + 1) - shares_below(&view, hit));
    }
    return hit;
}

SPECIALIZED int64_t code_rise(distribution *d, range_coder *coder, coding_mode mode,
                              const expectation *expected, int64_t rise)
{
    window w = place_window(expected);
    int64_t first = w.centre - CENTRE;
    int64_t wanted = (rise >> w.shift) - first;
    int hit = (int)CLAMP(wanted, 0, CANDIDATES - 1);
    int64_t place = mode.shaped     ? code_shaped(d, coder, mode.decoding, &w, expected, hit)
                    : mode.decoding ? take_plain(d, coder, &w)
                                    : put_plain(d, coder, &w, hit);
    if (RARELY(place == 0 || place == CANDIDATES - 1)) {
        uint64_t beyond = code_unsigned(coder, &d->beyond, (uint64_t)llabs(wanted - place));
        beyond = MIN(beyond, FURTHEST_BEYOND >> w.shift);
        place += place == 0 ? -(int64_t)beyond : (int64_t)beyond;
    }
    if (w.shift == 0)
        return first + place;
    uint64_t low_bits = code_raw(coder, w.shift, (uint64_t)rise);
    return (first + place) * (INT64_C(1) << w.shift) + (int64_t)low_bits;
}
