#include "methods/predictive/predictive.h"

#include <math.h>
#include <string.h>

#include "base/arena.h"
#include "base/numbers.h"
#include "support/mitdb.h"
#include "support/testing.h"
#include "synth.h"

enum {
    MOST_TRACKS = 300
};

// A block to code, with the result of its last round trip.
typedef struct {
    arena memory;
    track tracks[MOST_TRACKS];
    error_budget budgets[MOST_TRACKS];
    size_t count;
    ecgz_options options;
    track restored[MOST_TRACKS];
    block_report report;
} trial;

static int set_up(void **state)
{
    trial *t = *state = test_calloc(1, sizeof(trial));
    ecgz_options_init(&t->options, sizeof t->options);
    return 0;
}

static int tear_down(void **state)
{
    arena_free(&((trial *)*state)->memory);
    test_free(*state);
    return 0;
}

static track *add_track(trial *t, size_t count, double rate, int bits)
{
    int32_t high = (int32_t)((INT64_C(1) << (bits - 1)) - 1);
    int32_t *samples = arena_alloc(&t->memory, count, sizeof *samples);
    t->budgets[t->count] = (error_budget){0};
    t->tracks[t->count] = (track){samples, count, rate, -high - 1, high};
    return &t->tracks[t->count++];
}

static void add_ecg(trial *t, const synth_settings *settings, size_t count)
{
    int32_t *samples = arena_alloc(&t->memory, count * settings->lead_count, sizeof *samples);
    synth_signals(settings, samples, count);
    for (int lead = 0; lead < settings->lead_count; lead++)
        add_track(t, count, settings->rate, 16)->samples = samples + lead * count;
}

static void add_leads(trial *t, int lead_count, size_t count)
{
    synth_settings settings = synth_defaults();
    settings.lead_count = lead_count;
    add_ecg(t, &settings, count);
}

static ecgz_status encode(const trial *t, ecgz_simd simd, byte_buffer *out)
{
    encode_job job = {t->tracks, t->budgets, t->count, &t->options, machine_detect(1, simd), NULL};
    return predictive_encode(&job, out, NULL);
}

static void make_room(trial *t)
{
    for (size_t i = 0; i < t->count; i++) {
        t->restored[i] = t->tracks[i];
        t->restored[i].samples = arena_alloc(&t->memory, t->tracks[i].count, sizeof(int32_t));
    }
}

static ecgz_status decode(trial *t, ecgz_simd simd, const byte_buffer *bytes)
{
    t->report = (block_report){0};
    decode_job job = {t->restored, t->count, machine_detect(1, simd), &t->report};
    return predictive_decode(&job, reader_over(bytes->data, bytes->size), NULL);
}

static error_budget error_of(const trial *t, size_t index)
{
    error_budget reached = {0};
    const track *original = &t->tracks[index];
    for (size_t i = 0; i < original->count; i++) {
        int32_t value = t->restored[index].samples[i];
        assert_true(value >= original->low && value <= original->high);
        if (t->budgets[index].ignored && t->budgets[index].ignored[i])
            continue;
        double error = fabs((double)value - original->samples[i]);
        reached.squared_sum += error * error;
        reached.largest = fmax(reached.largest, error);
    }
    return reached;
}

// Checks every budget, and returns the size.
static double round_trip(trial *t)
{
    byte_buffer bytes = {0};
    assert_int_equal(encode(t, ECGZ_SIMD_BEST, &bytes), ECGZ_OK);
    make_room(t);
    assert_int_equal(decode(t, ECGZ_SIMD_BEST, &bytes), ECGZ_OK);
    for (size_t i = 0; i < t->count; i++) {
        error_budget reached = error_of(t, i);
        assert_true(reached.squared_sum <= t->budgets[i].squared_sum);
        assert_true(reached.largest <= t->budgets[i].largest);
    }
    double size = (double)bytes.size;
    buffer_free(&bytes);
    return size;
}

static void fill_at_random(const track *signal, random_source *source)
{
    double span = (double)signal->high - signal->low;
    double size = pow(span, random_uniform(source));
    double level = signal->low + span * random_uniform(source);
    double grain = random_below(source, 3) ? 1 : 1 + 40 * random_uniform(source);
    uint32_t kind = random_below(source, 6);
    for (size_t i = 0; i < signal->count; i++) {
        bool event = random_below(source, 200) == 0;
        const double shapes[] = {
            random_normal(source), sin((double)i * 0.05), event ? span / size : 0,
            i % 2 ? span : -span,  i % 290 < 9 ? 1.0 : 0, 0,
        };
        level += kind == 5 && event ? size * random_normal(source) : 0;
        double value = round((level + size * shapes[kind]) / grain) * grain;
        signal->samples[i] = (int32_t)CLAMP(value, signal->low, signal->high);
    }
}

static error_budget random_budget(trial *t, const track *signal, random_source *source)
{
    double error = pow((double)signal->high - signal->low, 1.2 * random_uniform(source) - 0.1);
    uint8_t *ignored = arena_alloc(&t->memory, signal->count, 1);
    for (size_t i = 0; i < signal->count; i++)
        ignored[i] = i / 20 % 7 == 3;
    if (random_below(source, 3) == 0)
        return (error_budget){.ignored = random_below(source, 4) ? NULL : ignored};
    return (error_budget){
        .squared_sum = random_below(source, 3) ? error * error * (double)signal->count : INFINITY,
        .largest = random_below(source, 2) ? floor(3 * error * random_uniform(source)) : INFINITY,
        .ignored = random_below(source, 4) ? NULL : ignored,
    };
}

static void holds_any_budget_on_any_signal(void **state)
{
    trial *t = *state;
    const double rates[] = {0, 1e-9, 100, 360, 2000, 1e300};
    random_source source = {1};
    for (size_t round = 0; round < 200; round++) {
        t->count = 0;
        t->options.level = 1 + (int)random_below(&source, 9);
        size_t count = round < 40 ? round : random_below(&source, 4000);
        for (uint32_t i = 1 + random_below(&source, 4); i > 0; i--) {
            track *signal = add_track(t, random_below(&source, 4) ? count : count / 3,
                                      rates[random_below(&source, COUNT_OF(rates))],
                                      round % 4 ? 8 + (int)random_below(&source, 25) : 32);
            fill_at_random(signal, &source);
            if (t->count > 1 && signal[-1].count == signal->count && round % 5 == 0)
                *signal = signal[-1];
            t->budgets[t->count - 1] = random_budget(t, signal, &source);
        }
        round_trip(t);
        arena_free(&t->memory);
    }
}

static void lands_within_one_percent_of_a_squared_sum(void **state)
{
    trial *t = *state;
    add_leads(t, 6, 3600);
    const double mean_squares[] = {0.05, 0.5, 1, 3, 40};
    for (size_t k = 0; k < COUNT_OF(mean_squares); k++) {
        double limit = mean_squares[k] * 3600;
        for (size_t i = 0; i < t->count; i++)
            t->budgets[i] = (error_budget){.squared_sum = limit, .largest = INFINITY};
        round_trip(t);
        // A derived lead may need no bits at all, and then has error to spare.
        for (size_t i = 0; i < 2; i++)
            assert_true(error_of(t, i).squared_sum > 0.99 * limit);
    }
}

static void uses_all_of_a_largest_error(void **state)
{
    trial *t = *state;
    add_leads(t, 1, 3600);
    double last_size = round_trip(t);
    for (int largest = 1; largest < 20; largest *= 2) {
        t->budgets[0] = (error_budget){.squared_sum = INFINITY, .largest = largest};
        double size = round_trip(t);
        assert_true(error_of(t, 0).largest == largest);
        assert_true(size < last_size);
        last_size = size;
    }
}

static void every_instruction_set_writes_and_reads_the_same_bytes(void **state)
{
    trial *t = *state;
    synth_settings settings = synth_defaults();
    settings.lead_count = 2;
    settings.hum_mv = 0.05;
    add_ecg(t, &settings, 33000);
    make_room(t);
    for (t->options.level = 1; t->options.level <= 9; t->options.level += 4) {
        byte_buffer plain = {0};
        assert_int_equal(encode(t, ECGZ_SIMD_PORTABLE, &plain), ECGZ_OK);
        for (ecgz_simd simd = ECGZ_SIMD_AVX2; simd <= ECGZ_SIMD_AVX512; simd++) {
            byte_buffer wide = {0};
            assert_int_equal(encode(t, simd, &wide), ECGZ_OK);
            assert_int_equal(wide.size, plain.size);
            assert_memory_equal(wide.data, plain.data, plain.size);
            assert_int_equal(decode(t, simd, &plain), ECGZ_OK);
            assert_true(error_of(t, 1).largest == 0);
            buffer_free(&wide);
        }
        buffer_free(&plain);
    }
}

static void the_beat_model_saves_bytes_and_is_reported(void **state)
{
    trial *t = *state;
    add_leads(t, 1, 36000);
    double size = round_trip(t);
    assert_in_range(t->report.beat_count, 110, 130);
    assert_true(t->report.bits[PART_BEATS] > 0);
    assert_true(fabs(t->report.bits[PART_BEATS] + t->report.bits[PART_SAMPLES] - 8 * size) < 32);
    t->options.beat_model = false;
    assert_true(size < 0.99 * round_trip(t));
    assert_int_equal(t->report.beat_count, 0);
}

static void the_beat_model_never_costs_one_percent(void **state)
{
    trial *t = *state;
    random_source source = {2};
    for (int round = 0; round < 60; round++) {
        t->count = 0;
        t->options.beat_model = true;
        add_leads(t, 1, 400 + random_below(&source, 8000));
        // The beats stop, or other tracks know nothing of them.
        track rest = t->tracks[0];
        rest.count -= rest.count / 3;
        rest.samples += t->tracks[0].count / 3;
        fill_at_random(round % 2 ? &rest : add_track(t, t->tracks[0].count, 360, 16), &source);
        t->budgets[0] = (error_budget){.squared_sum = INFINITY, .largest = round % 8};
        double size = round_trip(t);
        t->options.beat_model = false;
        assert_true(size <= 1.01 * round_trip(t));
    }
}

static void beats_that_stop_in_a_long_block_do_no_harm(void **state)
{
    trial *t = *state;
    random_source source = {4};
    add_leads(t, 1, 150000);
    for (size_t i = 70000; i < 150000; i++)
        t->tracks[0].samples[i] =
            (int32_t)lround(90 * sin((double)i * 0.09) + 2 * random_normal(&source));
    double size = round_trip(t);
    t->options.beat_model = false;
    assert_true(size <= 1.01 * round_trip(t));
}

static void derived_limb_leads_are_almost_free(void **state)
{
    trial *t = *state;
    add_leads(t, 6, 5000);
    for (size_t i = 0; i < 5000; i++) {
        int32_t one = t->tracks[0].samples[i];
        int32_t two = t->tracks[1].samples[i];
        t->tracks[2].samples[i] = two - one + 1024;
        t->tracks[3].samples[i] = -(one + two) / 2;
        t->tracks[4].samples[i] = (2 * one - two) >> 1;
        t->tracks[5].samples[i] = (2 * two - one) / 2;
    }
    double size = round_trip(t);
    t->count = 2;
    assert_true(size < 1.03 * round_trip(t));
}

static void a_lead_is_predicted_from_those_before(void **state)
{
    trial *t = *state;
    add_leads(t, 1, 5000);
    double alone = round_trip(t);
    track *echo = add_track(t, 5000, 360, 16);
    for (size_t i = 1; i < 5000; i++)
        echo->samples[i] = (int32_t)lround(0.83 * t->tracks[0].samples[i - 1]);
    assert_true(round_trip(t) < 1.6 * alone);
    t->options.lead_prediction = false;
    assert_true(round_trip(t) > 1.8 * alone);
}

static void scaling_a_signal_up_costs_little(void **state)
{
    trial *t = *state;
    add_leads(t, 1, 20000);
    double plain = round_trip(t);
    const int32_t *original = t->tracks[0].samples;
    const double gains[] = {1.6, 91.37, 65536};
    for (size_t k = 0; k < COUNT_OF(gains); k++) {
        t->count = 0;
        track *scaled = add_track(t, 20000, 360, 32);
        for (size_t i = 0; i < scaled->count; i++)
            scaled->samples[i] = (int32_t)lround(gains[k] * original[i]) + 3;
        assert_true(round_trip(t) < 1.03 * plain);
    }
}

static void mains_hum_costs_little(void **state)
{
    trial *t = *state;
    synth_settings settings = synth_defaults();
    settings.hum_mv = 0;
    add_ecg(t, &settings, 36000);
    double clean = round_trip(t);
    t->count = 0;
    settings.hum_mv = 0.1;
    add_ecg(t, &settings, 36000);
    double hum_cost = round_trip(t) - clean;
    assert_true(hum_cost < 0.055 * clean);
    t->options.tones = false;
    assert_true(hum_cost < 0.6 * (round_trip(t) - clean));
}

static void codes_hundreds_of_tracks_at_mixed_rates(void **state)
{
    trial *t = *state;
    synth_settings settings = synth_defaults();
    settings.lead_count = 10;
    while (t->count < MOST_TRACKS) {
        settings.rate = 100 << t->count / 10 % 3;
        add_ecg(t, &settings, (size_t)(6 * settings.rate));
    }
    round_trip(t);
    assert_true(t->report.beat_count > 0);
}

static void higher_levels_are_smaller_on_record_100(void **state)
{
    trial *t = *state;
    for (int lead = 0; lead < 2; lead++)
        add_track(t, MITDB_SAMPLES / 8, MITDB_RATE_HZ, 12)->samples =
            mitdb_lead(&t->memory, 100, lead);
    double last_size = INFINITY;
    for (t->options.level = 1; t->options.level <= 9; t->options.level += 2) {
        double size = round_trip(t);
        assert_true(size < last_size);
        last_size = size;
    }
    assert_true(8 * last_size < 3.0 * 2 * (double)t->tracks[0].count);
}

static void damaged_bytes_give_an_error_or_samples_in_range(void **state)
{
    trial *t = *state;
    add_leads(t, 6, 1200);
    for (size_t i = 0; i < 1200; i++)
        t->tracks[0].samples[i] = t->tracks[0].samples[i] * 7 / 2;
    t->budgets[1] = (error_budget){.squared_sum = 3000, .largest = INFINITY};
    byte_buffer bytes = {0};
    assert_int_equal(encode(t, ECGZ_SIMD_BEST, &bytes), ECGZ_OK);
    make_room(t);
    random_source source = {3};
    int refused = 0;
    for (size_t round = 0; round < 400; round++) {
        uint8_t *byte = &bytes.data[round % 200];
        uint8_t flips = (uint8_t)(1 + random_below(&source, 255));
        *byte ^= flips;
        ecgz_status status = decode(t, ECGZ_SIMD_BEST, &bytes);
        *byte ^= flips;
        assert_true(status == ECGZ_OK || status == ECGZ_ERROR_DAMAGED);
        refused += status != ECGZ_OK;
        for (size_t i = 0; status == ECGZ_OK && i < t->count; i++)
            error_of(t, i);
    }
    assert_in_range(refused, 1, 399);
    buffer_free(&bytes);
}

static void reports_each_failed_allocation(void **state)
{
    trial *t = *state;
    // With beats, tones, an alphabet, a lattice and a derived track.
    add_leads(t, 3, 1100);
    for (size_t i = 0; i < 1100; i++) {
        t->tracks[0].samples[i] = t->tracks[0].samples[i] * 7 / 2;
        t->tracks[2].samples[i] = -t->tracks[1].samples[i];
    }
    t->budgets[1] = (error_budget){.squared_sum = INFINITY, .largest = 1};
    make_room(t);
    bool failed = true;
    for (long successes = 0; failed; successes++) {
        byte_buffer bytes = {0};
        fail_allocation(successes);
        ecgz_status status = encode(t, ECGZ_SIMD_BEST, &bytes);
        if (status == ECGZ_OK)
            status = decode(t, ECGZ_SIMD_BEST, &bytes);
        failed = allocation_failed();
        assert_int_equal(status, failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
        buffer_free(&bytes);
    }
}

#define TRIAL(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TRIAL(holds_any_budget_on_any_signal),
        TRIAL(lands_within_one_percent_of_a_squared_sum),
        TRIAL(uses_all_of_a_largest_error),
        TRIAL(every_instruction_set_writes_and_reads_the_same_bytes),
        TRIAL(the_beat_model_saves_bytes_and_is_reported),
        TRIAL(the_beat_model_never_costs_one_percent),
        TRIAL(beats_that_stop_in_a_long_block_do_no_harm),
        TRIAL(derived_limb_leads_are_almost_free),
        TRIAL(a_lead_is_predicted_from_those_before),
        TRIAL(scaling_a_signal_up_costs_little),
        TRIAL(mains_hum_costs_little),
        TRIAL(codes_hundreds_of_tracks_at_mixed_rates),
        TRIAL(higher_levels_are_smaller_on_record_100),
        TRIAL(damaged_bytes_give_an_error_or_samples_in_range),
        TRIAL(reports_each_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
