// What each part of the codebook method is for, on synthesized signals.
#include <math.h>

#include "base/numbers.h"
#include "methods/codebook/codebook.h"
#include "methods/codebook/parts.h"
#include "support/streams.h"
#include "synth.h"

typedef struct {
    arena memory;
    size_t count;
    track tracks[SYNTH_MAX_LEADS];
    error_budget budgets[SYNTH_MAX_LEADS];
    ecgz_options options;
} subject;

typedef struct {
    size_t size;
    uint8_t first_byte;
    block_report report;
    double used[SYNTH_MAX_LEADS]; // The share of each budget of squared error.
    double largest;               // Error in any track.
} outcome;

// With enough noise that a residual is coded, as in real recordings.
static synth_settings noisy_ecg(void)
{
    synth_settings settings = synth_defaults();
    settings.noise_mv = 0.015;
    return settings;
}

static subject make_subject(const synth_settings *settings, double seconds, double rms_error)
{
    subject made = {.count = (size_t)settings->lead_count, .options = default_options()};
    size_t length = (size_t)(seconds * settings->rate);
    int32_t *samples = arena_alloc(&made.memory, made.count * length, sizeof *samples);
    assert_non_null(samples);
    synth_signals(settings, samples, length);
    for (size_t i = 0; i < made.count; i++) {
        made.tracks[i] =
            (track){samples + i * length, length, settings->rate, INT16_MIN, INT16_MAX};
        made.budgets[i] = (error_budget){rms_error * rms_error * (double)length, INFINITY, NULL};
    }
    return made;
}

static byte_buffer encode(const subject *given, int threads, ecgz_simd simd)
{
    byte_buffer bytes = {0};
    ecgz_error error;
    encode_job job = {
        given->tracks, given->budgets, given->count, &given->options, machine_detect(threads, simd),
        NULL};
    assert_ok(codebook_encode(&job, &bytes, &error), error);
    return bytes;
}

// Also checks that every budget holds.
static outcome round_trip(subject *given)
{
    byte_buffer bytes = encode(given, 2, ECGZ_SIMD_BEST);
    outcome result = {.size = bytes.size, .first_byte = bytes.data[0]};
    track restored[SYNTH_MAX_LEADS];
    for (size_t i = 0; i < given->count; i++) {
        restored[i] = given->tracks[i];
        restored[i].samples = arena_alloc(&given->memory, restored[i].count, sizeof(int32_t));
    }
    ecgz_error error;
    decode_job job = {restored, given->count, machine_detect(2, ECGZ_SIMD_BEST), &result.report};
    assert_ok(codebook_decode(&job, reader_over(bytes.data, bytes.size), &error), error);
    for (size_t i = 0; i < given->count; i++) {
        for (size_t j = 0; j < restored[i].count; j++) {
            double miss = fabs((double)restored[i].samples[j] - given->tracks[i].samples[j]);
            assert_true(miss <= given->budgets[i].largest);
            result.used[i] += miss * miss / given->budgets[i].squared_sum;
            result.largest = MAX(result.largest, miss);
        }
        assert_true(result.used[i] <= 1 + 1e-9);
    }
    buffer_free(&bytes);
    return result;
}

// The size with `part` on, over that with it off. Frees the subject.
static double share_with(subject *given, bool *part)
{
    double with = (double)round_trip(given).size;
    *part = false;
    double without = (double)round_trip(given).size;
    arena_free(&given->memory);
    return with / without;
}

static void the_code_book_halves_a_regular_ecg(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    subject given = make_subject(&settings, 120, 4);
    assert_true(share_with(&given, &given.options.beat_model) < 0.5);
}

static void ectopic_beats_get_a_class_of_their_own(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.ectopic_share = 0.2;
    subject given = make_subject(&settings, 120, 4);
    block_report report = round_trip(&given).report;
    assert_in_range(report.shape_count, 2, 4);
    size_t beats = synth_beats(&settings, given.tracks[0].count, NULL, 0);
    assert_in_range(report.beat_count, beats - 2, beats);
    arena_free(&given.memory);
}

static void modes_follow_beats_that_vary(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    subject given = make_subject(&settings, 200, 3);
    for (size_t i = 0; i < given.tracks[0].count; i++)
        given.tracks[0].samples[i] =
            (int32_t)(given.tracks[0].samples[i] * (1 + 0.5 * sin((double)i / 400)));
    assert_true(share_with(&given, &given.options.beat_modes) < 0.85);
}

static void mains_hum_costs_little(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.hum_mv = 0.1;
    subject humming = make_subject(&settings, 60, 4);
    assert_true(share_with(&humming, &humming.options.tones) < 0.5);
}

static void derived_leads_cost_almost_nothing(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.lead_count = 6;
    subject given = make_subject(&settings, 20, 3);
    for (size_t i = 2; i < given.count; i++)
        given.budgets[i].squared_sum *= 2.5;
    double six = (double)round_trip(&given).size;
    given.count = 2;
    assert_true(six < 1.15 * (double)round_trip(&given).size);
    arena_free(&given.memory);
}

static void a_smooth_shape_becomes_rational(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.ectopic_share = 0;
    subject given = make_subject(&settings, 60, 3);
    for (size_t i = 0; i < given.tracks[0].count; i++) {
        double from_peak = (double)(i % 300) - 150;
        given.tracks[0].samples[i] =
            (int32_t)(2000 * (4 - from_peak) / (16 + from_peak * from_peak));
    }
    assert_int_equal(round_trip(&given).report.rational_shape_count, 1);
    given.options.rational_shapes = false;
    assert_int_equal(round_trip(&given).report.rational_shape_count, 0);
    arena_free(&given.memory);
}

static void every_level_lands_within_a_percent_of_the_target(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.lead_count = 2;
    subject given = make_subject(&settings, 40, 2);
    size_t sizes[10];
    for (given.options.level = 1; given.options.level <= 9; given.options.level += 2) {
        outcome result = round_trip(&given);
        assert_true(sqrt(MIN(result.used[0], result.used[1])) > 0.99);
        sizes[given.options.level] = result.size;
    }
    assert_true(sizes[9] < sizes[3]);
    arena_free(&given.memory);
}

static void a_limit_on_the_largest_error_is_reached_and_kept(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    subject given = make_subject(&settings, 60, INFINITY);
    given.budgets[0].largest = 6;
    outcome result = round_trip(&given);
    assert_true(result.largest == 6 && result.report.bits[PART_CORRECTIONS] > 20);
    arena_free(&given.memory);
}

static void samples_that_were_scaled_up_take_no_more_than_without_loss(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    subject given = make_subject(&settings, 60, 2);
    for (size_t i = 0; i < given.tracks[0].count; i++)
        given.tracks[0].samples[i] = (int32_t)(given.tracks[0].samples[i] * 20.3);
    size_t lossy = round_trip(&given).size;
    given.budgets[0].largest = 0;
    assert_in_range(lossy, 1, round_trip(&given).size);
    arena_free(&given.memory);
}

static void tracks_of_other_rates_and_exact_tracks_share_a_block(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.lead_count = 4;
    subject given = make_subject(&settings, 20, 4);
    given.tracks[1].count /= 4;
    given.budgets[1].squared_sum /= 4;
    given.tracks[1].rate = 0;
    given.budgets[2].largest = 0;
    block_report report = round_trip(&given).report;
    assert_true(report.bits[PART_SAMPLES] > 0 && report.bits[PART_RESIDUAL] > 0);
    arena_free(&given.memory);
}

static void a_long_block_gives_the_same_parts_on_any_machine(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    subject given = make_subject(&settings, 600, 3);
    given.options.level = 1;
    outcome result = round_trip(&given);
    assert_int_equal(result.first_byte, SEVERAL_PARTS + 4);
    assert_true(sqrt(result.used[0]) > 0.99);
    byte_buffer plain = encode(&given, 1, ECGZ_SIMD_PORTABLE);
    byte_buffer quick = encode(&given, 3, ECGZ_SIMD_BEST);
    assert_int_equal(plain.size, quick.size);
    assert_memory_equal(plain.data, quick.data, plain.size);
    buffer_free(&plain);
    buffer_free(&quick);
    arena_free(&given.memory);
}

static void a_failed_allocation_is_reported(void **state)
{
    (void)state;
    synth_settings settings = noisy_ecg();
    settings.lead_count = 2;
    settings.hum_mv = 0.05;
    settings.rate = 128;
    subject given = make_subject(&settings, 40, 3);
    given.budgets[1].largest = 7;
    given.options.level = 4;
    encode_job job = {
        given.tracks, given.budgets, given.count, &given.options, machine_detect(1, ECGZ_SIMD_BEST),
        NULL};
    long successes = 0;
    for (bool failed = true; failed; successes += 1 + successes / 60) {
        byte_buffer bytes = {0};
        ecgz_error error;
        fail_allocation(successes);
        ecgz_status status = codebook_encode(&job, &bytes, &error);
        failed = allocation_failed();
        assert_int_equal(status, failed && !bytes.failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
        buffer_free(&bytes);
    }
    assert_true(successes > 100);
    arena_free(&given.memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_code_book_halves_a_regular_ecg),
        cmocka_unit_test(ectopic_beats_get_a_class_of_their_own),
        cmocka_unit_test(modes_follow_beats_that_vary),
        cmocka_unit_test(mains_hum_costs_little),
        cmocka_unit_test(derived_leads_cost_almost_nothing),
        cmocka_unit_test(a_smooth_shape_becomes_rational),
        cmocka_unit_test(every_level_lands_within_a_percent_of_the_target),
        cmocka_unit_test(a_limit_on_the_largest_error_is_reached_and_kept),
        cmocka_unit_test(samples_that_were_scaled_up_take_no_more_than_without_loss),
        cmocka_unit_test(tracks_of_other_rates_and_exact_tracks_share_a_block),
        cmocka_unit_test(a_long_block_gives_the_same_parts_on_any_machine),
        cmocka_unit_test(a_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
