// The pieces that the paper's methods are made of.
#include <string.h>

#include "methods/paper/alignment.h"
#include "methods/paper/knot_removal.h"
#include "methods/paper/packets_adapt.h"
#include "support/streams.h"
#include "synth.h"

static track track_over(int32_t *samples, size_t count)
{
    return (track){samples, count, 360, INT16_MIN, INT16_MAX};
}

static void fields_are_packed_from_the_highest_bit(void **state)
{
    (void)state;
    byte_buffer out = {0};
    field_stream stream = field_writer(&out);
    code_field(&stream, 3, 5);      // 101
    code_up_to(&stream, 4, 2);      // 010
    code_exp_golomb(&stream, 1, 7); // 00 1001
    code_padding(&stream);
    assert_int_equal(out.size, 2);
    assert_memory_equal(out.data, ((uint8_t[]){0xa8, 0x90}), 2);
    buffer_free(&out);
}

static void code_random_fields(field_stream *stream)
{
    random_source source = {1};
    for (int i = 0; i < 2000; i++) {
        int width = (int)random_below(&source, 51);
        int order = (int)random_below(&source, 16);
        uint64_t value = random_bits(&source) >> 1 >> (63 - width);
        uint64_t given = fields_writing(stream) ? value : 0;
        assert_int_equal(code_field(stream, width, given), value);
        size_t before = stream->bit_count;
        assert_int_equal(code_exp_golomb(stream, order, given), value);
        assert_int_equal(stream->bit_count - before, exp_golomb_bits(order, value));
        uint64_t pair[2] = {given / 3, given};
        code_field_array(stream, pair, 2);
        assert_true(pair[0] == value / 3 && pair[1] == value);
    }
    code_padding(stream);
}

static void fields_of_every_width_come_back(void **state)
{
    (void)state;
    byte_buffer out = {0};
    field_stream stream = field_writer(&out);
    code_random_fields(&stream);
    stream = field_reader(reader_over(out.data, out.size));
    code_random_fields(&stream);
    assert_true(fields_sound(&stream));
    assert_int_equal(stream.in.left, 0);
    buffer_free(&out);
}

static void a_field_out_of_range_fails_the_stream(void **state)
{
    (void)state;
    const uint8_t bytes[16] = {[15] = 0xff};
    field_stream endless = field_reader(reader_over(bytes, sizeof bytes));
    code_exp_golomb(&endless, 0, 0);
    assert_false(fields_sound(&endless));
    field_stream too_large = field_reader(reader_over(bytes + 15, 1));
    assert_int_equal(code_up_to(&too_large, 6, 0), 0);
    assert_false(fields_sound(&too_large));
}

static void a_scale_code_is_the_first_that_reaches_its_value(void **state)
{
    (void)state;
    for (int code = 1; code < LARGEST_SCALE_CODE; code++) {
        assert_int_equal(scale_code(scale_value(code)), code);
        assert_int_equal(scale_code(scale_value(code) * 1.0001), code + 1);
    }
    assert_int_equal(scale_code(1e-300), 0);
    assert_int_equal(scale_code(1e300), LARGEST_SCALE_CODE);
}

static void segments_begin_before_each_beat_and_cover_a_pause(void **state)
{
    (void)state;
    enum {
        COUNT = 30 * 360,
        PAUSE_START = 10 * 360,
        PAUSE_END = 20 * 360,
        LEAD_IN = 130,
    };
    test_signals set = test_ecg(1, COUNT);
    for (size_t i = PAUSE_START; i < PAUSE_END; i++)
        set.samples[0][i] = set.samples[0][PAUSE_START];
    track signal = track_over(set.samples[0], COUNT);
    qrs_list beats;
    segment_list segments;
    assert_int_equal(qrs_detect(signal.samples, COUNT, 360, &set.memory, &beats, NULL), ECGZ_OK);
    assert_int_equal(cut_segments(&signal, CUT_AS_DETECTED, &set.memory, &segments, NULL), ECGZ_OK);

    size_t covered = 0;
    size_t beat = beats.positions[0] < LEAD_IN;
    for (size_t i = 0; i < segments.count; i++) {
        segment span = segments.items[i];
        assert_int_equal(span.start, covered);
        assert_in_range(span.length, 1, 3 * 360);
        if (span.is_beat)
            assert_int_equal(span.start + LEAD_IN, beats.positions[beat++]);
        covered += span.length;
    }
    assert_int_equal(covered, COUNT);
    assert_int_equal(beat, beats.count);
    assert_in_range(beat, 20, 28);
    arena_free(&set.memory);
}

static void alignment_removes_jitter_on_a_wandering_baseline(void **state)
{
    (void)state;
    enum {
        BEATS = 40,
        INTERVAL = 300,
    };
    int32_t samples[BEATS * INTERVAL];
    for (int i = 0; i < BEATS * INTERVAL; i++) {
        double t = (i % INTERVAL - 150) / 6.0;
        samples[i] = (int32_t)(200 * t * exp(-t * t) + 500 * sin(i / 1500.0));
    }
    random_source source = {1};
    int32_t positions[BEATS];
    for (int i = 0; i < BEATS; i++)
        positions[i] = i * INTERVAL + 146 + (int32_t)random_below(&source, 9);
    track signal = track_over(samples, COUNT_OF(samples));
    align_beats(&signal, &(qrs_list){positions, BEATS});
    for (int i = 1; i < BEATS; i++)
        assert_int_equal(positions[i] - positions[i - 1], INTERVAL);
}

static void knot_removal_keeps_the_knots_of_a_spline_longest(void **state)
{
    (void)state;
    enum {
        COUNT = 120
    };
    int32_t samples[COUNT];
    for (int n = 0; n < COUNT; n++)
        samples[n] = (int32_t)(pow(n, 3) - 5 * pow(MAX(n - 40, 0), 3) + 9 * pow(MAX(n - 85, 0), 3));
    arena memory = {0};
    spline_fit fit = spline_fit_new(&memory, COUNT);
    track signal = track_over(samples, COUNT);
    spline_fit_load(&fit, &signal, (segment){.length = COUNT});
    double weights[COUNT];
    float worth[COUNT] = {0};
    rank_knots(&fit, weights, worth);
    keep_knots(&fit, worth, 0.01);
    assert_int_equal(fit.curve.count, SPLINE_ORDER + 2);
    assert_true(fit.curve.knots[SPLINE_ORDER] == 40 && fit.curve.knots[SPLINE_ORDER + 1] == 85);
    arena_free(&memory);
}

static void the_best_basis_splits_towards_a_tone_and_leaves_a_spike(void **state)
{
    (void)state;
    arena memory = {0};
    packet_frame frames[2] = {{.length = FRAME_LENGTH}, {.length = FRAME_LENGTH}};
    framed_track signal = {frames, 2, arena_alloc(&memory, 2, FRAME_LENGTH * sizeof(double))};
    for (int n = 0; n < FRAME_LENGTH; n++)
        signal.values[n] = 100 * sin(2.8 * n);
    signal.values[FRAME_LENGTH + 1000] = 100;
    assert_int_equal(choose_best_bases(&signal, &memory, NULL), ECGZ_OK);
    assert_true(frames[0].tree.split[1] && frames[0].tree.split[3]);
    assert_false(frames[1].tree.split[1]);
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_are_packed_from_the_highest_bit),
        cmocka_unit_test(fields_of_every_width_come_back),
        cmocka_unit_test(a_field_out_of_range_fails_the_stream),
        cmocka_unit_test(a_scale_code_is_the_first_that_reaches_its_value),
        cmocka_unit_test(segments_begin_before_each_beat_and_cover_a_pause),
        cmocka_unit_test(alignment_removes_jitter_on_a_wandering_baseline),
        cmocka_unit_test(knot_removal_keeps_the_knots_of_a_spline_longest),
        cmocka_unit_test(the_best_basis_splits_towards_a_tone_and_leaves_a_spike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
