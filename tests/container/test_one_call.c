// ecgz_encode and ecgz_decode: what comes back beside the samples, and what it costs.
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "base/numbers.h"
#include "support/streams.h"

static void assert_same_bits(double found, double wanted)
{
    assert_memory_equal(&found, &wanted, sizeof wanted);
}

static void assert_same_description(const ecgz_signal *found, const ecgz_signal *given)
{
    assert_string_equal(found->label, given->label ? given->label : "");
    assert_string_equal(found->units, given->units ? given->units : "");
    assert_same_bits(found->rate, given->rate);
    assert_same_bits(found->gain, given->gain);
    assert_same_bits(found->baseline, given->baseline);
    assert_int_equal(found->low, given->low);
    assert_int_equal(found->high, given->high);
    assert_int_equal(found->has_invalid, given->has_invalid);
    assert_int_equal(found->invalid, given->invalid);
    assert_int_equal(found->exact, given->exact);
}

static void descriptions_come_back_to_the_bit(void **state)
{
    (void)state;
    static const char *const TEXTS[] = {NULL,     "mV",        "V6",    "I",        "II",
                                        "EEG C3", "EEG C3-A2", "EEG C", "\xb5\xff", "\t\"\n"};
    static const double REALS[] = {0,     -0.0,   200,   -1024,   0.1,           1.0 / 3,
                                   1e300, 5e-324, 1e-22, 7247.31, 1099511627776, 1e22};
    static const int32_t ENDS[] = {INT32_MIN, -32768, -2047, -1, 0, 1, 1000, 2047, INT32_MAX};
    for (size_t turn = 0; turn < 40; turn++) {
        test_signals set = {0};
        for (size_t i = 0; i < MAX_TEST_SIGNALS; i++) {
            ecgz_signal *signal = &set.signals[add_test_signal(&set, 0)];
            size_t n = turn * 7 + i * (turn % 5);
            int32_t one = ENDS[n % COUNT_OF(ENDS)];
            int32_t other = ENDS[n / 4 % COUNT_OF(ENDS)];
            signal->label = TEXTS[n % COUNT_OF(TEXTS)];
            signal->units = TEXTS[n / 3 % COUNT_OF(TEXTS)];
            signal->gain = REALS[n % COUNT_OF(REALS)];
            signal->baseline = REALS[n / 2 % COUNT_OF(REALS)];
            signal->rate = fabs(REALS[n / 5 % COUNT_OF(REALS)]);
            signal->frame_samples = 1 + n % 3;
            signal->low = MIN(one, other);
            signal->high = MAX(one, other);
            signal->has_invalid = n % 2;
            signal->invalid = n % 2 ? ENDS[n / 7 % COUNT_OF(ENDS)] : 0;
            signal->exact = n % 11 == 0;
        }
        byte_buffer stream = encode_test_signals(&set, NULL);
        ecgz_decoded *decoded = decode_test_stream(&stream, NULL);
        for (size_t i = 0; i < set.signal_count; i++) {
            assert_same_description(decoded->run->signals[i], &set.signals[i]);
            assert_int_equal(decoded->run->signals[i]->frame_samples, set.signals[i].frame_samples);
        }
        ecgz_decoded_free(decoded);
        buffer_free(&stream);
        arena_free(&set.memory);
    }
}

// The caller frees the result.
static ecgz_decoded *round_trip(const test_signals *set, const ecgz_options *options)
{
    byte_buffer stream = encode_test_signals(set, options);
    ecgz_decoded *decoded = decode_test_stream(&stream, NULL);
    assert_int_equal(decoded->info->byte_count, stream.size);
    buffer_free(&stream);
    return decoded;
}

static void the_stream_holds_its_settings_and_the_error_reached(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 3000);
    ecgz_options options = default_options();
    options.level = 3;
    options.prdn = 6.5;
    options.max_error = (ecgz_amount){60e-6, ECGZ_UNIT_VOLTS};
    ecgz_decoded *decoded = round_trip(&set, &options);
    const ecgz_info *info = decoded->info;
    assert_int_equal(info->format, 1);
    assert_int_equal(info->method, ECGZ_METHOD_CODEBOOK);
    assert_int_equal(info->level, 3);
    assert_true(info->complete && !info->damaged && !info->lossless);
    assert_int_equal(info->sample_count, 6000);
    assert_true(info->targets->prdn == 6.5 && info->targets->prd == ECGZ_UNSET);
    assert_true(info->targets->max_error.value == 60e-6);

    double largest = 0;
    for (size_t lead = 0; lead < 2; lead++) {
        for (size_t i = 0; i < 3000; i++)
            largest = fmax(largest, fabs((double)decoded->samples[lead][i] - set.samples[lead][i]));
    }
    assert_true(largest > 0);
    assert_int_equal(info->reached->max_error.unit, ECGZ_UNIT_VOLTS);
    assert_true(fabs(info->reached->max_error.value - largest * 5e-6) < 1e-12);
    ecgz_decoded_free(decoded);
    arena_free(&set.memory);
}

static void the_note_comes_back(void **state)
{
    (void)state;
    static char longest[ECGZ_MAX_NOTE + 1];
    for (size_t i = 0; i < ECGZ_MAX_NOTE; i++)
        longest[i] = (char)(1 + i * i % 255);
    const char *const notes[] = {NULL, "", "<f8(-1,12)", longest};
    test_signals set = test_ecg(1, 720);
    for (size_t i = 0; i < 2 * COUNT_OF(notes); i++) {
        ecgz_options options = default_options();
        options.note = notes[i / 2];
        options.block_seconds = (double)(i % 2);
        ecgz_decoded *decoded = round_trip(&set, &options);
        assert_string_equal(decoded->info->note, options.note ? options.note : "");
        ecgz_decoded_free(decoded);
    }
    arena_free(&set.memory);
}

static void the_frame_is_worked_out_from_the_rates(void **state)
{
    (void)state;
    static const double RATES[] = {500, 125, 62.5, 200};
    static const uint32_t FRAME_SAMPLES[] = {40, 10, 5, 16};
    test_signals set = {0};
    for (size_t i = 0; i < COUNT_OF(RATES); i++)
        set.signals[add_test_signal(&set, (size_t)(2 * RATES[i]))].rate = RATES[i];
    ecgz_decoded *decoded = round_trip(&set, NULL);
    assert_true(decoded->run->frame_rate == 12.5);
    assert_int_equal(decoded->run->frame_count, 25);
    for (size_t i = 0; i < COUNT_OF(RATES); i++)
        assert_int_equal(decoded->run->signals[i]->frame_samples, FRAME_SAMPLES[i]);
    ecgz_decoded_free(decoded);
    arena_free(&set.memory);
}

static void every_length_about_a_blocks_end_comes_back(void **state)
{
    (void)state;
    static const size_t LENGTHS[] = {0, 1, 2, 35, 36, 37, 72, 73};
    ecgz_options options = default_options();
    options.lossless = true;
    options.block_seconds = 0.1;
    test_signals set = test_ecg(2, 73);
    for (size_t i = 0; i < COUNT_OF(LENGTHS) * COUNT_OF(LENGTHS); i++) {
        set.counts[0] = LENGTHS[i / COUNT_OF(LENGTHS)];
        set.counts[1] = LENGTHS[i % COUNT_OF(LENGTHS)];
        ecgz_decoded *decoded = round_trip(&set, &options);
        assert_same_samples(&set, decoded);
        assert_int_equal(decoded->info->block_count, (MAX(set.counts[0], set.counts[1]) + 35) / 36);
        ecgz_decoded_free(decoded);
    }
    arena_free(&set.memory);
}

// If the invalid code counted, it would swell the spread and so the error allowed.
static void invalid_samples_stay_in_place_and_buy_no_error(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 3000);
    for (size_t i = 0; i < 3000; i++) {
        if (i < 5 || i % 701 < 30 || i == 2999)
            set.samples[0][i] = INT16_MIN;
        set.samples[1][i] = INT16_MIN;
    }
    ecgz_options options = default_options();
    options.prdn = 5;
    ecgz_decoded *decoded = round_trip(&set, &options);
    assert_memory_equal(decoded->samples[1], set.samples[1], 3000 * sizeof(int32_t));
    double count = 0, sum = 0, energy = 0, squares = 0;
    for (size_t i = 0; i < 3000; i++) {
        double original = set.samples[0][i];
        assert_int_equal(decoded->samples[0][i] == INT16_MIN, original == INT16_MIN);
        if (original == INT16_MIN)
            continue;
        count++;
        sum += original;
        energy += original * original;
        squares += pow(original - decoded->samples[0][i], 2);
    }
    double prdn = 100 * sqrt(squares / (energy - sum * sum / count));
    assert_true(prdn > 0 && prdn <= 5);
    assert_true(decoded->info->reached->prdn >= prdn &&
                decoded->info->reached->prdn <= prdn + 0.01);
    ecgz_decoded_free(decoded);
    arena_free(&set.memory);
}

static void assert_threads_change_nothing(const test_signals *set, ecgz_options options)
{
    options.threads = 1;
    byte_buffer alone = encode_test_signals(set, &options);
    ecgz_decode_options reading = default_decode_options();
    reading.threads = 1;
    ecgz_decoded *wanted = decode_test_stream(&alone, &reading);
    for (int threads = 2; threads <= 7; threads += 5) {
        options.threads = reading.threads = threads;
        byte_buffer stream = encode_test_signals(set, &options);
        assert_int_equal(stream.size, alone.size);
        assert_memory_equal(stream.data, alone.data, alone.size);
        ecgz_decoded *decoded = decode_test_stream(&stream, &reading);
        for (size_t i = 0; i < set->signal_count; i++)
            assert_memory_equal(decoded->samples[i], wanted->samples[i],
                                set->counts[i] * sizeof(int32_t));
        ecgz_decoded_free(decoded);
        buffer_free(&stream);
    }
    ecgz_decoded_free(wanted);
    buffer_free(&alone);
}

static void any_thread_count_gives_the_same_bytes_and_samples(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 5400);
    for (int blocks = 1; blocks <= 3; blocks += 2) {
        ecgz_options options = default_options();
        options.block_seconds = 16.0 / blocks;
        options.swarm_size = options.iterations = 3;
        for (; ecgz_method_name(options.method); options.method++)
            assert_threads_change_nothing(&set, options);
        options.method = ECGZ_METHOD_CODEBOOK;
        options.lossless = true;
        assert_threads_change_nothing(&set, options);
    }
    arena_free(&set.memory);
}

// The decoder's breakdown is an estimate, so the method's bytes are found in the stream itself.
static size_t overhead_of(int lead_count)
{
    test_signals set = test_ecg(lead_count, 3600);
    byte_buffer stream = encode_test_signals(&set, NULL);
    byte_reader in = reader_over(stream.data, stream.size - 4);
    reader_take(&in, 6);
    reader_varint(&in);
    reader_take(&in, reader_varint(&in));
    assert_int_equal(reader_byte(&in), 0);
    assert_false(in.failed);
    size_t overhead = stream.size - in.left;
    buffer_free(&stream);
    arena_free(&set.memory);
    return overhead;
}

static void a_ten_second_record_has_little_overhead(void **state)
{
    (void)state;
    assert_in_range(overhead_of(1), 20, 40);
    assert_in_range(overhead_of(12), 20, 45);
}

static void the_breakdown_adds_up_to_the_size(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 7200);
    set.samples[0][100] = INT16_MIN;
    ecgz_options options = default_options();
    for (options.block_seconds = 10; ecgz_method_name(options.method); options.method++) {
        byte_buffer stream = encode_test_signals(&set, &options);
        ecgz_error error;
        ecgz_decoder *decoder;
        const ecgz_breakdown *parts;
        assert_ok(ecgz_decoder_open_memory(stream.data, stream.size, NULL, &decoder, &error),
                  error);
        assert_ok(ecgz_decoder_inspect(decoder, &parts, NULL, NULL, &error), error);
        double total = 0;
        for (size_t i = 0; i < parts->part_count; i++)
            total += parts->part_bytes[i];
        assert_true(fabs(total - (double)stream.size) < 1e-6);
        assert_string_equal(parts->part_names[0], "container");
        assert_in_range(parts->part_bytes[0], 60, 160);
        assert_string_equal(parts->part_names[parts->part_count - 1], "gaps");
        ecgz_decoder_free(decoder);
        buffer_free(&stream);
    }
    arena_free(&set.memory);
}

static void count_shape(void *context, const ecgz_shape *shape)
{
    size_t *count = context;
    assert_int_equal(shape->signal, 1);
    assert_int_equal(shape->first_frame, *count * 3600);
    assert_true(shape->anchor < shape->length && shape->beat_count > 5 && shape->pole_count > 0);
    ++*count;
}

// The flat signal is not given to the method, whose first track is therefore signal 1.
static void each_shape_is_shown_with_its_signal_and_its_block(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 7200);
    memset(set.samples[0], 0, 7200 * sizeof(int32_t));
    ecgz_options options = default_options();
    options.method = ECGZ_METHOD_ALIGNED;
    options.block_seconds = 10;
    byte_buffer stream = encode_test_signals(&set, &options);
    ecgz_error error;
    ecgz_decoder *decoder;
    const ecgz_breakdown *parts;
    size_t count = 0;
    assert_ok(ecgz_decoder_open_memory(stream.data, stream.size, NULL, &decoder, &error), error);
    assert_ok(ecgz_decoder_inspect(decoder, &parts, count_shape, &count, &error), error);
    assert_int_equal(count, 2);
    assert_int_equal(parts->shape_count, 2);
    ecgz_decoder_free(decoder);
    buffer_free(&stream);
    arena_free(&set.memory);
}

typedef struct {
    uint64_t done, total;
    int calls_left;
} watcher;

static bool watch(void *context, uint64_t done, uint64_t total)
{
    watcher *self = context;
    assert_true(done > self->done && done <= total);
    *self = (watcher){done, total, self->calls_left - 1};
    return self->calls_left > 0;
}

static void progress_reaches_the_total_unless_it_cancels(void **state)
{
    (void)state;
    test_signals set = test_ecg(1, 7200);
    watcher seen = {.calls_left = 1000};
    ecgz_options options = default_options();
    options.block_seconds = 0.1;
    options.progress = watch;
    options.progress_context = &seen;
    byte_buffer stream = encode_test_signals(&set, &options);
    assert_true(seen.done == seen.total && seen.calls_left < 999);
    seen = (watcher){.calls_left = 2};
    assert_refused(&set, &options, ECGZ_ERROR_CANCELLED, "cancelled");

    ecgz_decode_options reading = default_decode_options();
    reading.progress = watch;
    reading.progress_context = &seen;
    seen = (watcher){.calls_left = 1000};
    ecgz_decoded *decoded = decode_test_stream(&stream, &reading);
    assert_true(seen.done == seen.total && seen.calls_left < 999);
    ecgz_decoded_free(decoded);
    seen = (watcher){.calls_left = 2};
    assert_unreadable(&stream, &reading, ECGZ_ERROR_CANCELLED, "cancelled");
    buffer_free(&stream);
    arena_free(&set.memory);
}

typedef struct {
    pthread_t thread;
    uint64_t done;
    int calls;
    bool cancels;
} close_watcher;

static bool watch_closely(void *context, uint64_t done, uint64_t total)
{
    close_watcher *self = context;
    assert_true(pthread_equal(self->thread, pthread_self()));
    assert_true(done >= self->done && done <= total);
    self->done = done;
    self->calls++;
    return !self->cancels;
}

static void slow_methods_report_and_stop_within_a_block(void **state)
{
    (void)state;
    const ecgz_method slow[] = {ECGZ_METHOD_BASIC, ECGZ_METHOD_BSPLINE, ECGZ_METHOD_HERMITE};
    const size_t count = 50000;
    test_signals set = test_ecg(1, count);
    for (size_t i = 0; i < sizeof slow / sizeof *slow; i++) {
        close_watcher seen = {.thread = pthread_self()};
        ecgz_options options = default_options();
        options.method = slow[i];
        options.iterations = 1;
        options.threads = 2;
        options.progress = watch_closely;
        options.progress_context = &seen;
        byte_buffer stream = encode_test_signals(&set, &options);
        buffer_free(&stream);
        assert_int_equal(seen.done, count);

        options.threads = 1;
        seen = (close_watcher){.thread = pthread_self(), .cancels = true};
        assert_refused(&set, &options, ECGZ_ERROR_CANCELLED, "cancelled");
        assert_true(seen.calls == 1 && seen.done > 0 && seen.done < count);
    }
    arena_free(&set.memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(descriptions_come_back_to_the_bit),
        cmocka_unit_test(the_stream_holds_its_settings_and_the_error_reached),
        cmocka_unit_test(the_note_comes_back),
        cmocka_unit_test(the_frame_is_worked_out_from_the_rates),
        cmocka_unit_test(every_length_about_a_blocks_end_comes_back),
        cmocka_unit_test(invalid_samples_stay_in_place_and_buy_no_error),
        cmocka_unit_test(any_thread_count_gives_the_same_bytes_and_samples),
        cmocka_unit_test(a_ten_second_record_has_little_overhead),
        cmocka_unit_test(the_breakdown_adds_up_to_the_size),
        cmocka_unit_test(each_shape_is_shown_with_its_signal_and_its_block),
        cmocka_unit_test(progress_reaches_the_total_unless_it_cancels),
        cmocka_unit_test(slow_methods_report_and_stop_within_a_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
