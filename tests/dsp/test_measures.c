#include <math.h>
#include <stdlib.h>

#include "dsp/measures.h"
#include "support/testing.h"
#include "synth.h"

enum {
    RATE_HZ = 360,
    LONG_COUNT = 400 * RATE_HZ, // Several of the meter's windows.
    INVALID = -32768,
};

static const ecgz_signal lead = {
    .size = sizeof lead, .rate = RATE_HZ, .invalid = INVALID, .has_invalid = true};

static int32_t original[LONG_COUNT], restored[LONG_COUNT];

static void assert_near(double value, double expected, double share)
{
    if (!(fabs(value - expected) <= share * fabs(expected)))
        fail_msg("%.9g is not %.9g", value, expected);
}

static ecgz_measures measure(const ecgz_signal *signal, const int32_t *before, const int32_t *after,
                             size_t count)
{
    ecgz_measures measures = {.size = sizeof measures};
    assert_int_equal(ecgz_measure(signal, before, after, count, &measures, NULL), ECGZ_OK);
    return measures;
}

static int make_noisy_copy(void **state)
{
    (void)state;
    synth_settings settings = synth_defaults();
    synth_signals(&settings, original, LONG_COUNT);
    random_source noise = {1};
    for (size_t i = 0; i < LONG_COUNT; i++)
        restored[i] = original[i] + (int32_t)random_below(&noise, 5) - 2;
    return 0;
}

static void figures_follow_their_definitions(void **state)
{
    (void)state;
    const int32_t before[] = {7, 13, 7, 13}, after[] = {7, 13, 10, 9};
    ecgz_measures measures = measure(&lead, before, after, 4);
    assert_near(measures.prd, 100 * 5 / sqrt(436), 1e-12);
    assert_near(measures.prdn, 100 * 5.0 / 6, 1e-12);
    assert_near(measures.rms_error, 2.5, 1e-12);
    assert_near(measures.max_error, 4, 0);
}

static void an_offset_costs_prdn_no_precision(void **state)
{
    (void)state;
    const int32_t top = INT32_MAX;
    const int32_t before[] = {top, top - 2, top, top - 2}, after[] = {top, top - 2, top, top - 1};
    assert_near(measure(&lead, before, after, 4).prdn, 50, 1e-12);
}

static void invalid_samples_are_counted_and_left_out(void **state)
{
    (void)state;
    const int32_t before[] = {INVALID, 1, INVALID, 5, 9}, after[] = {INVALID, 2, 900, 5, INVALID};
    ecgz_measures measures = measure(&lead, before, after, 5);
    assert_int_equal(measures.sample_count, 2);
    assert_int_equal(measures.invalid_count, 1);
    assert_int_equal(measures.unpaired_count, 2);
    assert_near(measures.max_error, 1, 0);
    assert_near(measures.prdn, 100 / sqrt(8), 1e-12);
}

static void nothing_to_measure_gives_nan(void **state)
{
    (void)state;
    ecgz_measures measures = measure(&lead, NULL, NULL, 0);
    assert_true(isnan(measures.prd) && isnan(measures.prdn) && isnan(measures.wwprd));
    assert_true(isnan(measures.rms_error) && isnan(measures.max_error) &&
                isnan(measures.beat_prdn));
}

static void a_flat_original_gives_zero_or_infinity(void **state)
{
    (void)state;
    const int32_t flat[] = {4, 4, 4}, bent[] = {4, 5, 4};
    assert_near(measure(&lead, flat, flat, 3).prdn, 0, 0);
    assert_true(isinf(measure(&lead, flat, bent, 3).prdn));
}

static void an_error_in_proportion_is_the_same_in_every_band(void **state)
{
    (void)state;
    static double before[LONG_COUNT], after[LONG_COUNT];
    for (size_t i = 0; i < LONG_COUNT; i++) {
        before[i] = original[i];
        after[i] = 1.1 * original[i] + 50;
    }
    ecgz_measures measures = {.size = sizeof measures};
    assert_int_equal(ecgz_measure_real(0, before, after, LONG_COUNT, &measures, NULL), ECGZ_OK);
    assert_near(measures.wwprd, 10, 1e-4);
    assert_int_equal(measures.beat_count, 0);
}

static void each_beat_counts_once_across_windows(void **state)
{
    (void)state;
    synth_settings settings = synth_defaults();
    size_t beats = synth_beats(&settings, LONG_COUNT, NULL, 0);
    // The last beat has no end, and the first may have no room for its start.
    assert_in_range(measure(&lead, original, restored, LONG_COUNT).beat_count, beats - 2,
                    beats - 1);
}

static void one_spoilt_beat_shows_as_the_worst(void **state)
{
    (void)state;
    ecgz_measures before = measure(&lead, original, restored, LONG_COUNT);
    for (size_t i = 0; i < 20; i++)
        restored[LONG_COUNT / 2 + i] += 100;
    ecgz_measures after = measure(&lead, original, restored, LONG_COUNT);
    assert_true(after.worst_beat_prdn > 5 * before.worst_beat_prdn);
    assert_near(after.beat_prdn, before.beat_prdn, 0.1);
}

static void a_pressure_has_no_beats(void **state)
{
    (void)state;
    ecgz_signal pressure = lead;
    pressure.units = "mmHg";
    assert_int_equal(measure(&pressure, original, restored, LONG_COUNT).beat_count, 0);
}

static void the_edges_of_a_gap_are_not_beats(void **state)
{
    (void)state;
    const size_t first = 10 * (size_t)RATE_HZ, end = 20 * (size_t)RATE_HZ;
    for (size_t i = first; i < end; i++)
        original[i] = INVALID;
    uint64_t *beats;
    size_t count;
    assert_int_equal(ecgz_find_beats(&lead, original, 3 * first, &beats, &count, NULL), ECGZ_OK);
    assert_in_range(count, 21, 27);
    for (size_t i = 0; i < count; i++)
        assert_true(beats[i] < first || beats[i] >= end);
    free(beats);
}

static void grades_change_at_the_limits_of_table_three(void **state)
{
    (void)state;
    assert_string_equal(ecgz_grade_name(ecgz_grade_of(ECGZ_GRADED_PRDN, 4.33)), "excellent");
    assert_string_equal(ecgz_grade_name(ecgz_grade_of(ECGZ_GRADED_PRDN, 4.34)), "very good");
    assert_string_equal(ecgz_grade_name(ecgz_grade_of(ECGZ_GRADED_WWPRD, 25.18)), "good");
    assert_string_equal(ecgz_grade_name(ecgz_grade_of(ECGZ_GRADED_WWPRD, 37.5)), "bad");
    assert_null(ecgz_grade_name(ecgz_grade_of(ECGZ_GRADED_PRDN, NAN)));
}

static void a_shorter_struct_is_not_overrun(void **state)
{
    (void)state;
    ecgz_measures measures = {.size = offsetof(ecgz_measures, beat_count), .beat_count = 77};
    assert_int_equal(ecgz_measure(&lead, original, restored, 5000, &measures, NULL), ECGZ_OK);
    assert_int_equal(measures.sample_count, 5000);
    assert_int_equal(measures.beat_count, 77);
}

static void each_failed_allocation_is_reported(void **state)
{
    (void)state;
    for (long successes = 0;; successes++) {
        ecgz_measures measures = {.size = sizeof measures};
        fail_allocation(successes);
        ecgz_status status = ecgz_measure(&lead, original, restored, 5000, &measures, NULL);
        bool failed = allocation_failed();
        assert_int_equal(status, failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
        if (!failed)
            break;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_follow_their_definitions),
        cmocka_unit_test(an_offset_costs_prdn_no_precision),
        cmocka_unit_test(invalid_samples_are_counted_and_left_out),
        cmocka_unit_test(nothing_to_measure_gives_nan),
        cmocka_unit_test(a_flat_original_gives_zero_or_infinity),
        cmocka_unit_test_setup(an_error_in_proportion_is_the_same_in_every_band, make_noisy_copy),
        cmocka_unit_test_setup(each_beat_counts_once_across_windows, make_noisy_copy),
        cmocka_unit_test_setup(one_spoilt_beat_shows_as_the_worst, make_noisy_copy),
        cmocka_unit_test_setup(a_pressure_has_no_beats, make_noisy_copy),
        cmocka_unit_test_setup(the_edges_of_a_gap_are_not_beats, make_noisy_copy),
        cmocka_unit_test(grades_change_at_the_limits_of_table_three),
        cmocka_unit_test_setup(a_shorter_struct_is_not_overrun, make_noisy_copy),
        cmocka_unit_test_setup(each_failed_allocation_is_reported, make_noisy_copy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
