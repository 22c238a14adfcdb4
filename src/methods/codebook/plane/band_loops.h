// The body of the band coder. Include it once, with CODE_BAND naming the function to define.
#include <math.h>

#include "dsp/lanes.h"
#include "methods/codebook/plane/band_coder.h"

enum {
    STRETCH = 1 << MAX_GROUP_LOG, // The neighbouring bands are read for this many values at once.
    REACH = 4,                    // And this far beyond them.
    PARTS = 16 / LANES,
    VECTORS = NETWORK_WIDTH / LANES,
    LAST_BUCKET = 43, // It ends at half of MAX_PLANE_VALUE.
    PROFILE_MEMORY = 96,
};

static const float QUIET = 0.03F; // Added to magnitudes, so that zero has a logarithm.
static const quad RECENT_MEMORY = {0, 0.6F, 0.88F, 0.98F};
static const float ECHO_RATE = 0.35F;
static const float OUTPUT_LEARNING = 0.002F;
static const float BIAS_LEARNING = 0.004F;
static const float SIGN_LEARNING = 0.02F;
static const float SIGN_FLOOR = 6.0F;

// What the neighbouring bands say of a stretch.
typedef struct {
    size_t first;
    float parents[STRETCH / 2 + 2 * REACH];
    float siblings[STRETCH + 2 * REACH];
    float parent_logs[STRETCH / 2 + 2 * REACH];
    float parents_logs[STRETCH / 2];
    float grandparents_logs[STRETCH / 4];
    float siblings_logs[STRETCH];
    float parent_level, sibling_level;
} surroundings;

// What earlier beats had at one place.
typedef struct {
    float mean, echo; // Of the magnitudes.
    float last;
    float seen;
} profile;

// What the band itself has had so far.
typedef struct {
    quad recent; // Running means of the magnitudes.
    quad last;   // Signed, the latest first.
    float second_last_log;
    int32_t state; // Of the trellis.
} history;

typedef struct {
    range_coder *coder;
    plane_coder *model;
    band_job *job;
    floats base[VECTORS]; // The rows that hold for the whole band, added up.
    surroundings around;
    profile profiles[2 * PHASE_BINS];
    bit_model group_flags[4][2][3]; // By the parents, the last flag and the zone.
} band_state;

// Copies `count` values from REACH before `first`, with zeros beyond the band's ends.
INLINE void read_window(band_view band, size_t first, float *window, size_t count)
{
    if (first >= REACH && first - REACH + count <= band.count) {
        memcpy(window, band.values + first - REACH, count * sizeof *window);
        return;
    }
    memset(window, 0, count * sizeof *window);
    for (size_t i = first < REACH ? REACH - first : 0; i < count; i++) {
        if (first + i - REACH >= band.count)
            break;
        window[i] = band.values[first + i - REACH];
    }
}

// The values are whole numbers, so these sums do not depend on their order.
INLINE float mean_log(const float *values, size_t count)
{
    int32_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (int32_t)fabsf(values[i]);
    return rough_log2((float)sum / (float)count + QUIET);
}

INLINE float triple_log(const float *centre)
{
    return rough_log2(0.25F * (fabsf(centre[-1]) + fabsf(centre[1])) + 0.5F * fabsf(centre[0]) +
                      QUIET);
}

static void look_around(const band_job *job, size_t first, surroundings *around)
{
    float grandparents[STRETCH / 4 + 2 * REACH];
    around->first = first;
    read_window(job->parent, first / 2, around->parents, COUNT_OF(around->parents));
    read_window(job->grandparent, first / 4, grandparents, COUNT_OF(grandparents));
    for (size_t i = 0; i < COUNT_OF(around->parents); i++)
        around->parent_logs[i] = rough_log2(fabsf(around->parents[i]) + QUIET);
    for (size_t i = 0; i < STRETCH / 2; i++) {
        const float *near = around->parents + REACH + i;
        float sum =
            fabsf(near[-2]) + fabsf(near[-1]) + fabsf(near[0]) + fabsf(near[1]) + fabsf(near[2]);
        around->parents_logs[i] = rough_log2(0.2F * sum + QUIET);
    }
    for (size_t i = 0; i < STRETCH / 4; i++)
        around->grandparents_logs[i] = triple_log(grandparents + REACH + i);
    around->parent_level = mean_log(around->parents, COUNT_OF(around->parents));
    if (job->sibling.count == 0)
        return;
    read_window(job->sibling, first, around->siblings, COUNT_OF(around->siblings));
    for (size_t i = 0; i < STRETCH; i++)
        around->siblings_logs[i] = triple_log(around->siblings + REACH + i);
    around->sibling_level = mean_log(around->siblings, COUNT_OF(around->siblings));
}

INLINE void gather_features(const surroundings *around, size_t place, const profile *earlier,
                            const history *past, float features[FEATURE_COUNT])
{
    size_t parent = REACH + place / 2;
    features[FEATURE_PARENT] = around->parent_logs[parent];
    features[FEATURE_UNCLE] = around->parent_logs[parent - 1 + 2 * (place % 2)];
    features[FEATURE_PARENTS] = around->parents_logs[place / 2];
    features[FEATURE_PARENT_LEVEL] = around->parent_level;
    features[FEATURE_GRANDPARENTS] = around->grandparents_logs[place / 4];
    features[FEATURE_SIBLINGS] = around->siblings_logs[place];
    features[FEATURE_SIBLING_LEVEL] = around->sibling_level;
    features[FEATURE_PROFILE] = rough_log2(earlier->mean);
    features[FEATURE_ECHO] = rough_log2(earlier->echo);
    features[FEATURE_SECOND_LAST] = past->second_last_log;
    quad logs = __builtin_convertvector((quad_ints)past->recent - BITS_OF_ONE, quad) * 0x1p-23F;
    for (int i = 0; i < 4; i++)
        features[FEATURE_RECENT + i] = logs[i];
}

INLINE void activate(const band_state *band, const float features[FEATURE_COUNT], int zone,
                     floats *hidden)
{
    const plane_coder *model = band->model;
    for (int v = 0; v < VECTORS; v++) {
        floats sums[2] = {band->base[v], floats_at(model->rows[ROW_ZONE + zone] + v * LANES)};
        UNROLLED
        for (int i = 0; i < FEATURE_COUNT; i++)
            sums[i % 2] += features[i] * floats_at(model->rows[ROW_FEATURE + i] + v * LANES);
        hidden[v] = floats_rectify(sums[0] + sums[1]);
    }
}

// Codes whether the size is past `bucket`, and moves the output's weights towards the answer.
INLINE bool code_past(band_state *band, const floats *hidden, bool odd, int bucket, bool past)
{
    int output = odd * OUTPUT_COUNT + MIN(bucket, OUTPUT_COUNT - 1);
    float *weights = band->model->rows[ROW_OUTPUT + output];
    float *bias = &band->model->biases[output];
    floats sums[PARTS];
    for (int v = 0; v < VECTORS; v++) {
        floats product = hidden[v] * floats_at(weights + v * LANES);
        sums[v % PARTS] = v < PARTS ? product : sums[v % PARTS] + product;
    }
    float chance = chance_of(sum_of_sixteen(sums) + (*bias - odds_discount(bucket)));
    past = code_chance(band->coder, chance, past);
    float miss = (float)past - chance;
    for (int v = 0; v < VECTORS; v++)
        floats_store(weights + v * LANES,
                     floats_at(weights + v * LANES) + miss * OUTPUT_LEARNING * hidden[v]);
    *bias += miss * BIAS_LEARNING;
    return past;
}

// Logistic regression on the neighbours, scaled as it would be for Gaussian values.
INLINE bool code_sign(band_state *band, size_t place, const profile *earlier, const history *past,
                      float magnitude, bool positive)
{
    sign_model *signs = band->job->signs;
    const float *siblings = band->around.siblings + REACH + place;
    float *weights[3] = {signs->recent, signs->parents[place % 2], signs->others};
    quad inputs[3] = {
        past->last,
        quad_at(band->around.parents + REACH + (place + 1) / 2 - 2),
        {earlier->last, siblings[0], siblings[-1], siblings[1]},
    };
    quad sum = {0};
    quad energy = {0};
    for (int i = 0; i < 3; i++) {
        sum += quad_at(weights[i]) * inputs[i];
        energy += inputs[i] * inputs[i];
    }
    float scale = 4 * magnitude / (quad_sum(energy) + magnitude * magnitude + SIGN_FLOOR);
    float chance = chance_of(4 * scale * quad_sum(sum));
    positive = code_chance(band->coder, chance, positive);
    float change = ((float)positive - chance) * scale * SIGN_LEARNING;
    for (int i = 0; i < 3; i++)
        quad_store(weights[i], quad_at(weights[i]) + change * inputs[i]);
    return positive;
}

static void tell_observer(const band_state *band, const float *features, int zone, bool odd,
                          int bucket)
{
    network_example example = {.odd = odd, .bucket = (uint8_t)bucket};
    memcpy(example.features, features, sizeof example.features);
    memcpy(example.rows, band->job->rows, BAND_ROW_COUNT);
    example.rows[BAND_ROW_COUNT] = (uint8_t)(ROW_ZONE + zone);
    band->model->observer.see(band->model->observer.context, &example);
}

INLINE void remember(history *past, profile *earlier, float value)
{
    float magnitude = fabsf(value) + QUIET;
    past->second_last_log = rough_log2(past->recent[0]);
    past->recent = past->recent * RECENT_MEMORY + magnitude * (1 - RECENT_MEMORY);
    past->last = (quad){value, past->last[0], past->last[1], past->last[2]};
    earlier->mean += (magnitude - earlier->mean) / earlier->seen;
    earlier->echo += (magnitude - earlier->echo) * ECHO_RATE;
    earlier->seen = MIN(earlier->seen + 1, (float)PROFILE_MEMORY);
    earlier->last = value;
}

// Returns whether the value is other than zero.
INLINE bool code_value(band_state *band, history *past, size_t index, float pending)
{
    band_job *job = band->job;
    size_t place = index - band->around.first;
    int bin = phase_at(&job->phase, index);
    int zone = job->phase.zones[bin % PHASE_BINS];
    profile *earlier = &band->profiles[bin];
    float features[FEATURE_COUNT] = {[FEATURE_PENDING] = pending};
    floats hidden[VECTORS];
    gather_features(&band->around, place, earlier, past, features);
    activate(band, features, zone, hidden);

    bool decoding = band->coder->decoding;
    bool odd = trellis_wants_odd(past->state);
    float value = decoding ? 0 : job->values[index];
    int32_t size = ((int32_t)fabsf(value) + 1) / 2;
    int bucket = 0;
    if (code_past(band, hidden, odd, 0, size > 0)) {
        bucket = 1;
        while (bucket < LAST_BUCKET &&
               code_past(band, hidden, odd, bucket, size >= bucket_start(bucket + 1)))
            bucket++;
        int32_t start = bucket_start(bucket);
        size = start + (bucket < 4 ? 0
                                   : (int32_t)code_raw(band->coder, bucket_bits(bucket),
                                                       (uint64_t)(size - start)));
        int32_t magnitude = 2 * size - odd;
        bool positive = code_sign(band, place, earlier, past, (float)magnitude, value > 0);
        int32_t whole = (2 * positive - 1) * magnitude;
        value = (float)whole;
        if (decoding)
            job->values[index] = value;
        past->state = trellis_next(band->model->code, past->state, whole);
        remember(past, earlier, value);
    } else {
        past->state >>= 1;
        remember(past, earlier, 0);
    }
    if (band->model->observer.see) {
        float copy[FEATURE_COUNT];
        for (int i = 0; i < FEATURE_COUNT; i++)
            copy[i] = features[i];
        tell_observer(band, copy, zone, odd, bucket);
    }
    return bucket > 0;
}

// Codes whether any value from `first` up to `end` is other than zero.
INLINE bool code_group_flag(band_state *band, size_t first, size_t end, bool last_flag)
{
    band_job *job = band->job;
    size_t parent_end = MIN((end + 1) / 2, job->parent.count);
    size_t parents = first / 2 < parent_end
                         ? count_filled(job->parent.values + first / 2, parent_end - first / 2)
                         : 0;
    int zone = job->phase.zones[phase_at(&job->phase, first) % PHASE_BINS];
    int closeness = (zone >= 4 && zone <= 10) + (zone >= 6 && zone <= 8); // To the QRS complex.
    bool any = !band->coder->decoding && count_filled(job->values + first, end - first) > 0;
    return code_flag(band->coder, &band->group_flags[MIN(parents, 3)][last_flag][closeness], any);
}

INLINE void code_values(band_state *band)
{
    band_job *job = band->job;
    bool grouped = job->group_log > 0;
    size_t group = grouped ? (size_t)1 << job->group_log : STRETCH;
    quad fading = RECENT_MEMORY; // Over a group of zeros.
    for (int i = 0; i < job->group_log; i++)
        fading *= fading;
    history past = {.recent = (quad){0} + job->expected,
                    .second_last_log = rough_log2(job->expected)};
    bool flag = false;
    for (size_t first = 0; first < job->count; first += group) {
        size_t end = MIN(first + group, job->count);
        if (first % TRELLIS_RUN == 0)
            past.state = 0;
        flag = !grouped || code_group_flag(band, first, end, flag);
        if (!flag) {
            past = (history){.recent = past.recent * fading + QUIET * (1 - fading),
                             .second_last_log = rough_log2(QUIET),
                             .state = past.state >> MIN(group, 8)};
            continue;
        }
        if (first / STRETCH * STRETCH != band->around.first)
            look_around(job, first / STRETCH * STRETCH, &band->around);
        bool pending = grouped;
        for (size_t i = first; i < end; i++)
            pending &= !code_value(band, &past, i, pending ? 4 / (float)(int)(end - i) : 0);
    }
}

void CODE_BAND(range_coder *coder, plane_coder *model, band_job *job)
{
    band_state band = {.coder = coder, .model = model, .job = job, .around.first = SIZE_MAX};
    for (int v = 0; v < VECTORS; v++)
        for (int i = 0; i < BAND_ROW_COUNT; i++)
            band.base[v] += floats_at(model->rows[job->rows[i]] + v * LANES);
    for (size_t i = 0; i < COUNT_OF(band.profiles); i++)
        band.profiles[i] = (profile){.mean = job->expected, .echo = job->expected, .seen = 2};
    code_values(&band);
}
