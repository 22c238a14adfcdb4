#include "dsp/qrs.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "support/mitdb.h"
#include "support/testing.h"
#include "synth.h"

#define MATCH_S 0.15
#define CENTRED_S 0.025

typedef struct {
    size_t matched;
    size_t labelled;
    size_t detected;
} tally;

static qrs_list detect(arena *memory, const int32_t *samples, size_t count, double rate)
{
    qrs_list found;
    assert_int_equal(qrs_detect(samples, count, rate, memory, &found, NULL), ECGZ_OK);
    for (size_t i = 0; i < found.count; i++)
        assert_in_range(found.positions[i], i ? found.positions[i - 1] + 1 : 0, count - 1);
    return found;
}

static void add_matches(tally *total, qrs_list labels, qrs_list found, double window)
{
    total->labelled += labels.count;
    total->detected += found.count;
    for (size_t i = 0, k = 0; i < labels.count && k < found.count;) {
        int32_t offset = found.positions[k] - labels.positions[i];
        total->matched += abs(offset) <= window;
        i += offset >= -window;
        k += offset <= window;
    }
}

// Record 207's ventricular flutter has waves but no beats.
static void drop_flutter(qrs_list *list, double rate)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        double s = list->positions[i] / rate;
        if (!(s > 40 && s < 61) && !(s > 242 && s < 282) && !(s > 1540 && s < 1641))
            list->positions[kept++] = list->positions[i];
    }
    list->count = kept;
}

static void score_record(tally *total, int record, double rate)
{
    arena memory = {0};
    const int32_t *original = mitdb_lead(&memory, record, 0);
    qrs_list labels;
    labels.positions = mitdb_beats(&memory, record, &labels.count);
    double stretch = rate / MITDB_RATE_HZ;
    for (size_t i = 0; i < labels.count; i++)
        labels.positions[i] = (int32_t)(labels.positions[i] * stretch);
    size_t count = (size_t)((MITDB_SAMPLES - 1) * stretch);
    int32_t *samples = arena_alloc(&memory, count, sizeof *samples);
    for (size_t i = 0; i < count; i++) {
        double at = (double)i / stretch;
        const int32_t *pair = original + (size_t)at;
        samples[i] = (int32_t)(pair[0] + (at - (double)(size_t)at) * (pair[1] - pair[0]));
    }
    qrs_list found = detect(&memory, samples, count, rate);
    if (record == 207) {
        drop_flutter(&labels, rate);
        drop_flutter(&found, rate);
    }
    add_matches(total, labels, found, MATCH_S * rate);
    arena_free(&memory);
}

static void assert_accurate(const tally *total, double rate)
{
    double sensitivity = 100.0 * (double)total->matched / (double)total->labelled;
    double predictivity = 100.0 * (double)total->matched / (double)total->detected;
    print_message("%g Hz: sensitivity %.2f%%, positive predictivity %.2f%%\n", rate, sensitivity,
                  predictivity);
    assert_true(sensitivity >= 99.5);
    assert_true(predictivity >= 99.5);
}

static void agrees_with_the_reference_labels(void **state)
{
    (void)state;
    tally total = {0};
    for (size_t i = 0; i < MITDB_RECORD_COUNT; i++)
        score_record(&total, mitdb_records[i], MITDB_RATE_HZ);
    assert_accurate(&total, MITDB_RATE_HZ);
}

static void agrees_with_the_labels_at_other_rates(void **state)
{
    (void)state;
    const double rates[] = {100, 128, 199, 250, 500, 1000, 2000};
    for (size_t r = 0; r < COUNT_OF(rates); r++) {
        tally total = {0};
        for (size_t i = r % 4; i < MITDB_RECORD_COUNT; i += 4)
            score_record(&total, mitdb_records[i], rates[r]);
        assert_accurate(&total, rates[r]);
    }
}

static void centres_every_beat_of_ten_seconds_at_any_scale(void **state)
{
    (void)state;
    const double rates[] = {60, 100, 257, 500, 2000, 8000};
    const int32_t gains[] = {1, -1, 1000, -1000000};
    for (size_t i = 0; i < COUNT_OF(rates) * COUNT_OF(gains); i++) {
        arena memory = {0};
        synth_settings settings = synth_defaults();
        settings.rate = rates[i % COUNT_OF(rates)];
        settings.seed = i;
        settings.ectopic_share = 0;
        // Eleven seconds hold ten that end between two beats.
        synth_beat beats[32];
        int32_t positions[COUNT_OF(beats)];
        size_t beat_count = synth_beats(&settings, (size_t)(11 * settings.rate), beats, 32) - 1;
        size_t count = (beats[beat_count - 1].sample + beats[beat_count].sample) / 2;
        for (size_t k = 0; k < beat_count; k++)
            positions[k] = (int32_t)beats[k].sample;
        int32_t *samples = arena_alloc(&memory, count, sizeof *samples);
        synth_signals(&settings, samples, count);
        for (size_t k = 0; k < count; k++)
            samples[k] = samples[k] * gains[i / COUNT_OF(rates)] + (1 << 30);

        tally total = {0};
        add_matches(&total, (qrs_list){positions, beat_count},
                    detect(&memory, samples, count, settings.rate), CENTRED_S * settings.rate);
        assert_int_equal(total.matched, beat_count);
        assert_int_equal(total.detected, beat_count);
        arena_free(&memory);
    }
}

static void finds_nothing_in_a_flat_line_or_without_a_rate(void **state)
{
    (void)state;
    arena memory = {0};
    int32_t samples[3600] = {0};
    assert_int_equal(detect(&memory, samples, COUNT_OF(samples), 360).count, 0);
    synth_settings settings = synth_defaults();
    synth_signals(&settings, samples, COUNT_OF(samples));
    assert_int_equal(detect(&memory, samples, COUNT_OF(samples), 0).count, 0);
    assert_int_equal(detect(&memory, samples, COUNT_OF(samples), 1e300).count, 0);
    arena_free(&memory);
}

static void gives_rising_positions_for_noise_of_any_length(void **state)
{
    (void)state;
    random_source source = {1};
    for (size_t count = 0; count < 5000; count += 1 + count / 16) {
        arena memory = {0};
        int32_t *samples = arena_alloc(&memory, count, sizeof *samples);
        for (size_t i = 0; i < count; i++)
            samples[i] = (int32_t)(uint32_t)random_bits(&source);
        detect(&memory, samples, count, 40 + random_below(&source, 700));
        arena_free(&memory);
    }
}

static void reports_each_failed_allocation(void **state)
{
    (void)state;
    int32_t samples[3600];
    synth_settings settings = synth_defaults();
    synth_signals(&settings, samples, COUNT_OF(samples));
    bool failed = true;
    for (long successes = 0; failed; successes++) {
        arena memory = {0};
        qrs_list found;
        fail_allocation(successes);
        ecgz_status status = qrs_detect(samples, COUNT_OF(samples), 360, &memory, &found, NULL);
        failed = allocation_failed();
        assert_int_equal(status, failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
        arena_free(&memory);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_the_reference_labels),
        cmocka_unit_test(agrees_with_the_labels_at_other_rates),
        cmocka_unit_test(centres_every_beat_of_ten_seconds_at_any_scale),
        cmocka_unit_test(finds_nothing_in_a_flat_line_or_without_a_rate),
        cmocka_unit_test(gives_rising_positions_for_noise_of_any_length),
        cmocka_unit_test(reports_each_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
