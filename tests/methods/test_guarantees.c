// The targets are guarantees: random signals, descriptions and options, measured independently.
//
// ECGZ_TRIALS multiplies the number of cases, and ECGZ_SEED repeats the one that a failure names.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "support/streams.h"
#include "synth.h"

typedef enum {
    WAVE_ECG,
    WAVE_NOISE,
    WAVE_STEPS,
    WAVE_CONSTANT,
    WAVE_CLIPPED_SINE,
    WAVE_SPIKES,
    WAVE_EXTREMES,
    WAVE_WALK,
    WAVE_COUNT,
} wave;

typedef struct {
    uint64_t seed;
    random_source source;
    test_signals set;
    ecgz_options options;
} trial;

static bool one_in(trial *self, uint32_t odds)
{
    return random_below(&self->source, odds) == 0;
}

static double between(trial *self, double low, double high)
{
    return low * pow(high / low, random_uniform(&self->source));
}

// From -1 to 1, or beyond where it is to clip.
static double next_value(trial *self, wave kind, size_t index, double last)
{
    double uniform = 2 * random_uniform(&self->source) - 1;
    switch (kind) {
    case WAVE_NOISE:
        return uniform;
    case WAVE_STEPS:
        return one_in(self, 50) ? uniform : last;
    case WAVE_CLIPPED_SINE:
        return 1.5 * sin((double)index / 23) + 0.01 * uniform;
    case WAVE_SPIKES:
        return one_in(self, 200) ? uniform : 0;
    case WAVE_EXTREMES:
        return uniform < 0 ? -2 : 2;
    case WAVE_WALK:
        return last + 0.01 * uniform;
    default:
        return last;
    }
}

static void draw_samples(trial *self, const ecgz_signal *signal, int32_t *samples, size_t count)
{
    wave kind = one_in(self, 3) ? WAVE_ECG : (wave)random_below(&self->source, WAVE_COUNT);
    if (kind == WAVE_ECG) {
        synth_settings settings = synth_defaults();
        settings.rate = MAX(signal->rate, 100);
        settings.seed = self->seed;
        settings.steps_per_mv = 1e6;
        synth_signals(&settings, samples, count);
    }
    double middle = ((double)signal->low + signal->high) / 2;
    double reach = signal->high - middle;
    if (one_in(self, 3)) {
        middle += reach * (random_uniform(&self->source) - 0.5);
        reach = between(self, 1, reach);
    }
    double value = random_uniform(&self->source);
    for (size_t i = 0; i < count; i++) {
        value = kind == WAVE_ECG ? samples[i] / 1.5e6 : next_value(self, kind, i, value);
        samples[i] = (int32_t)CLAMP(rint(middle + reach * value), signal->low, signal->high);
    }
}

static void draw_gaps(trial *self, ecgz_signal *signal, int32_t *samples, size_t count)
{
    const int32_t codes[] = {signal->low, signal->high, INT32_MIN, count > 0 ? samples[0] : 0};
    signal->has_invalid = true;
    signal->invalid = codes[random_below(&self->source, COUNT_OF(codes))];
    for (uint32_t gaps = random_below(&self->source, 5); gaps > 0 && count > 0; gaps--) {
        size_t start = one_in(self, 4) ? 0 : random_below(&self->source, (uint32_t)count);
        size_t length = one_in(self, 8) ? count : (size_t)between(self, 1, 500);
        for (size_t i = start; i < MIN(start + length, count); i++)
            samples[i] = signal->invalid;
    }
}

static void draw_signal(trial *self, double frame_rate, size_t frames)
{
    uint32_t frame_samples = one_in(self, 4) ? 1 + random_below(&self->source, 3) : 1;
    size_t count = frames * frame_samples;
    if (one_in(self, 8))
        count = random_below(&self->source, (uint32_t)count + 1);
    size_t number = add_test_signal(&self->set, count);
    ecgz_signal *signal = &self->set.signals[number];
    int bits = one_in(self, 4) ? 32 : 8 + (int)random_below(&self->source, 25);
    signal->high = (int32_t)(((int64_t)1 << (bits - 1)) - 1);
    signal->low = one_in(self, 5) ? 0 : -signal->high - 1;
    signal->frame_samples = frame_samples;
    signal->rate = frame_rate * frame_samples;
    signal->units = one_in(self, 5) ? "mmHg" : "mV";
    signal->gain = (one_in(self, 5) ? -1 : 1) * between(self, 20, 20000);
    signal->exact = one_in(self, 10);
    draw_samples(self, signal, self->set.samples[number], count);
    if (one_in(self, 3))
        draw_gaps(self, signal, self->set.samples[number], count);
    if (one_in(self, 8)) {
        signal->low /= 2;
        signal->high /= 2;
    }
}

static ecgz_amount draw_amount(trial *self)
{
    ecgz_unit unit = (ecgz_unit)random_below(&self->source, 3);
    if (unit == ECGZ_UNIT_STEPS)
        return (ecgz_amount){between(self, 0.3, one_in(self, 4) ? 1e9 : 50), unit};
    return (ecgz_amount){between(self, 1, 200) * (unit == ECGZ_UNIT_VOLTS ? 1e-6 : 1e-3), unit};
}

static void draw_options(trial *self, ecgz_method method, double frame_rate)
{
    ecgz_options *options = &self->options;
    *options = default_options();
    options->method = method;
    options->level = 1 + (int)random_below(&self->source, 9);
    options->threads = 1;
    options->swarm_size = options->iterations = 4;
    options->lossless = one_in(self, 12);
    uint32_t targets =
        one_in(self, 2) ? 1U << random_below(&self->source, 4) : random_below(&self->source, 16);
    if (targets & 1)
        options->prdn = between(self, 0.05, 120);
    if (targets & 2)
        options->prd = between(self, 0.01, 30);
    if (targets & 4)
        options->rms_error = draw_amount(self);
    if (targets & 8)
        options->max_error = draw_amount(self);
    if (frame_rate > 0 && one_in(self, 4))
        options->block_seconds = between(self, 100, 3000) / frame_rate;
}

static trial draw_trial(uint64_t seed, ecgz_method method, double longest)
{
    static const double RATES[] = {0, 1, 100, 128, 250, 360, 360, 360, 500, 1000};
    trial self = {.seed = seed, .source = {seed}};
    double frame_rate = RATES[random_below(&self.source, COUNT_OF(RATES))];
    size_t frames = one_in(&self, 4) ? random_below(&self.source, 20)
                                     : (size_t)between(&self, longest / 100, longest);
    for (uint32_t count = 1 + random_below(&self.source, 3); count > 0; count--)
        draw_signal(&self, frame_rate, frames);
    draw_options(&self, method, frame_rate);
    return self;
}

// ---- Measuring

static void require(const trial *self, bool holds, const char *what)
{
    if (!holds)
        fail_msg("ECGZ_SEED=%" PRIu64 " (%s, level %d): %s", self->seed,
                 ecgz_method_name(self->options.method), self->options.level, what);
}

typedef struct {
    const ecgz_signal *signal;
    const int32_t *original;
    const int32_t *restored;
    size_t count;
} stretch;

static bool is_gap(const ecgz_signal *signal, int32_t sample)
{
    return signal->has_invalid && sample == signal->invalid;
}

static bool is_within(const ecgz_signal *signal, int32_t sample)
{
    return signal->low <= sample && sample <= signal->high;
}

typedef struct {
    double prdn, prd, rms, largest;
} measures;

static measures measure(const stretch *part)
{
    long double count = 0, sum = 0, energy = 0, spread = 0, squares = 0, largest = 0;
    for (size_t i = 0; i < part->count; i++) {
        count += !is_gap(part->signal, part->original[i]);
        sum += is_gap(part->signal, part->original[i]) ? 0 : part->original[i];
    }
    for (size_t i = 0; i < part->count; i++) {
        long double value = part->original[i];
        if (is_gap(part->signal, part->original[i]))
            continue;
        energy += value * value;
        spread += (value - sum / count) * (value - sum / count);
        squares += (value - part->restored[i]) * (value - part->restored[i]);
        largest = fmaxl(largest, fabsl(value - part->restored[i]));
    }
    if (squares == 0)
        return (measures){0};
    return (measures){100 * sqrtl(squares / spread), 100 * sqrtl(squares / energy),
                      sqrtl(squares / count), largest};
}

// INFINITY if the amount does not apply.
static double in_steps(ecgz_amount amount, const ecgz_signal *signal)
{
    if (amount.value == ECGZ_UNSET ||
        (amount.unit == ECGZ_UNIT_VOLTS && strcmp(signal->units, "mV") != 0))
        return INFINITY;
    const double scales[] = {1, 1000 * fabs(signal->gain), fabs(signal->gain)};
    return amount.value * scales[amount.unit] * (1 + 1e-12);
}

static measures allowed_by(const ecgz_quality *limits, const ecgz_signal *signal)
{
    return (measures){limits->prdn == ECGZ_UNSET ? INFINITY : limits->prdn,
                      limits->prd == ECGZ_UNSET ? INFINITY : limits->prd,
                      in_steps(limits->rms_error, signal), in_steps(limits->max_error, signal)};
}

static measures allowed_by_options(const ecgz_options *options, const ecgz_signal *signal)
{
    ecgz_quality asked = {options->prdn, options->prd, options->rms_error, options->max_error};
    bool any = asked.prdn != ECGZ_UNSET || asked.prd != ECGZ_UNSET ||
               asked.rms_error.value != ECGZ_UNSET || asked.max_error.value != ECGZ_UNSET;
    if (!any && options->method != ECGZ_METHOD_BASIC && options->method != ECGZ_METHOD_ALIGNED) {
        asked.prdn = 4;
        asked.rms_error = (ecgz_amount){25e-6, ECGZ_UNIT_VOLTS};
    }
    measures allowed = allowed_by(&asked, signal);
    bool none_applies =
        isinf(fmin(fmin(allowed.prdn, allowed.prd), fmin(allowed.rms, allowed.largest)));
    return options->lossless || signal->exact || (any && none_applies) ? (measures){0} : allowed;
}

static bool is_at_most(measures found, measures allowed, double slack)
{
    return found.prdn <= allowed.prdn * slack && found.prd <= allowed.prd * slack &&
           found.rms <= allowed.rms * slack && found.largest <= allowed.largest * slack;
}

static void check_signal(const trial *self, const ecgz_decoded *decoded, size_t number)
{
    const ecgz_signal *signal = &self->set.signals[number];
    stretch whole = {signal, self->set.samples[number], decoded->samples[number],
                     self->set.counts[number]};
    require(self, decoded->run->sample_counts[number] == whole.count, "the length changed");
    for (size_t i = 0; i < whole.count; i++) {
        require(self, is_gap(signal, whole.original[i]) == is_gap(signal, whole.restored[i]),
                "a gap came or went");
        require(self, !is_within(signal, whole.original[i]) || is_within(signal, whole.restored[i]),
                "a sample left its range");
    }
    measures allowed = allowed_by_options(&self->options, signal);
    size_t block = decoded->run->block_frames * signal->frame_samples;
    for (size_t start = 0; start < whole.count; start += block) {
        stretch part = {signal, whole.original + start, whole.restored + start,
                        MIN(block, whole.count - start)};
        require(self, is_at_most(measure(&part), allowed, 1), "a block missed a target");
    }
    measures found = measure(&whole);
    require(self, is_at_most(found, allowed, 1), "a signal missed a target");
    require(self, is_at_most(found, allowed_by(decoded->info->reached, signal), 1 + 1e-9),
            "the error is greater than the stream says");
}

static void run_trial(uint64_t seed, ecgz_method method, double longest)
{
    trial self = draw_trial(seed, method, longest);
    const test_signals *set = &self.set;
    ecgz_error error = {0};
    void *data;
    size_t size;
    ecgz_decoded *decoded;
    ecgz_status status =
        ecgz_encode(set->signals, set->signal_count, (const int32_t *const *)set->samples,
                    set->counts, &self.options, &data, &size, &error);
    require(&self, status == ECGZ_OK, error.message);
    status = ecgz_decode(data, size, NULL, &decoded, &error);
    require(&self, status == ECGZ_OK, error.message);
    for (size_t i = 0; i < set->signal_count; i++)
        check_signal(&self, decoded, i);
    ecgz_decoded_free(decoded);
    ecgz_free(data);
    arena_free(&self.set.memory);
}

static void run_trials(ecgz_method method, uint64_t count, double longest)
{
    const char *seed = getenv("ECGZ_SEED");
    const char *factor = getenv("ECGZ_TRIALS");
    uint64_t first = seed ? strtoull(seed, NULL, 10) : (uint64_t)method << 32;
    count = seed ? 1 : count * (factor ? strtoull(factor, NULL, 10) : 1);
    for (uint64_t i = 0; i < count; i++)
        run_trial(first + i, method, longest);
}

static void the_default_method_keeps_every_guarantee(void **state)
{
    (void)state;
    run_trials(ECGZ_METHOD_CODEBOOK, 400 / TRIAL_THINNING, 12000);
}

static void the_papers_methods_keep_every_guarantee(void **state)
{
    (void)state;
    for (ecgz_method method = ECGZ_METHOD_BASIC; ecgz_method_name(method); method++)
        run_trials(method, 80 / TRIAL_THINNING, 4000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_method_keeps_every_guarantee),
        cmocka_unit_test(the_papers_methods_keep_every_guarantee),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
