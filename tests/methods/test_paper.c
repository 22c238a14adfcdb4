// The paper's six methods by themselves, with no residual layer to make up for them.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "methods/table.h"
#include "support/mitdb.h"
#include "support/streams.h"
#include "synth.h"

enum {
    RATE_HZ = 360,
    SHORT = 10 * RATE_HZ,
};

// One track on its way through a method.
typedef struct {
    arena memory;
    track signal;
    track restored;
    ecgz_options options;
    error_budget budget;
} subject;

typedef struct {
    double bits;
    double prdn;
    double largest_error;
    block_report report;
} outcome;

// A synthesized ECG, with no budget. Release with arena_free(&memory).
static subject ecg_subject(ecgz_method method, size_t count)
{
    subject self = {.options = default_options(), .budget = {INFINITY, INFINITY, NULL}};
    self.options.method = method;
    self.options.threads = 1;
    self.signal = self.restored = (track){NULL, count, RATE_HZ, INT16_MIN, INT16_MAX};
    self.signal.samples = arena_alloc(&self.memory, count, sizeof(int32_t));
    self.restored.samples = arena_alloc(&self.memory, count, sizeof(int32_t));
    assert_false(self.memory.failed);
    synth_settings settings = synth_defaults();
    synth_signals(&settings, self.signal.samples, count);
    return self;
}

static double spread_of(const track *signal)
{
    double mean = 0;
    double spread = 0;
    for (size_t i = 0; i < signal->count; i++)
        mean += signal->samples[i];
    mean /= (double)signal->count;
    for (size_t i = 0; i < signal->count; i++)
        spread += pow(signal->samples[i] - mean, 2);
    return spread;
}

static void ask_for_prdn(subject *self, double prdn)
{
    self->budget.squared_sum = pow(prdn / 100, 2) * spread_of(&self->signal);
}

static ecgz_status encode(const subject *self, byte_buffer *out)
{
    encode_job job = {&self->signal,
                      &self->budget,
                      1,
                      &self->options,
                      machine_detect(self->options.threads, self->options.simd),
                      NULL};
    return method_by_number(self->options.method)->encode(&job, out, NULL);
}

static ecgz_status decode(const subject *self, const uint8_t *data, size_t size,
                          block_report *report)
{
    decode_job job = {&self->restored, 1, machine_detect(1, ECGZ_SIMD_BEST), report};
    return method_by_number(self->options.method)->decode(&job, reader_over(data, size), NULL);
}

static outcome round_trip(const subject *self)
{
    byte_buffer bytes = {0};
    assert_int_equal(encode(self, &bytes), ECGZ_OK);
    outcome result = {.bits = 8.0 * (double)bytes.size};
    memset(self->restored.samples, 0x5a, self->signal.count * sizeof(int32_t));
    assert_int_equal(decode(self, bytes.data, bytes.size, &result.report), ECGZ_OK);
    buffer_free(&bytes);
    double squared_error = 0;
    for (size_t i = 0; i < self->signal.count; i++) {
        double difference = (double)self->restored.samples[i] - self->signal.samples[i];
        squared_error += difference * difference;
        result.largest_error = fmax(result.largest_error, fabs(difference));
    }
    result.prdn = 100 * sqrt(squared_error / spread_of(&self->signal));
    return result;
}

static outcome basic_with(ecgz_options options)
{
    subject self = ecg_subject(ECGZ_METHOD_BASIC, 2 * (size_t)SHORT);
    self.options = options;
    self.options.method = ECGZ_METHOD_BASIC;
    outcome result = round_trip(&self);
    arena_free(&self.memory);
    return result;
}

// Eq. 16, with the bits standing in for the count of numbers.
static double cost_of(outcome result)
{
    return result.prdn + 100 * result.bits / 7 / (2 * SHORT);
}

// ---- basic and aligned

static void record_100_comes_near_table_four(void **state)
{
    (void)state;
    const double ratios[] = {[ECGZ_METHOD_BASIC] = 14.14, [ECGZ_METHOD_ALIGNED] = 20.38};
    const double errors[] = {[ECGZ_METHOD_BASIC] = 7.53, [ECGZ_METHOD_ALIGNED] = 8.27};
    arena memory = {0};
    int32_t *samples = mitdb_lead(&memory, 100, 0);
    for (ecgz_method method = ECGZ_METHOD_BASIC; method <= ECGZ_METHOD_ALIGNED; method++) {
        subject self = ecg_subject(method, 6 * (size_t)SHORT);
        self.signal.samples = samples;
        outcome result = round_trip(&self);
        assert_true(11 * (double)self.signal.count / result.bits > 0.95 * ratios[method]);
        assert_true(result.prdn < 1.05 * errors[method]);
        arena_free(&self.memory);
    }
    arena_free(&memory);
}

static void the_average_beat_saves_bits_and_is_reported(void **state)
{
    (void)state;
    subject self = ecg_subject(ECGZ_METHOD_BASIC, 3 * (size_t)SHORT);
    outcome basic = round_trip(&self);
    self.options.method = ECGZ_METHOD_ALIGNED;
    outcome aligned = round_trip(&self);
    assert_true(aligned.bits * aligned.prdn < 0.9 * basic.bits * basic.prdn);
    assert_int_equal(basic.report.shape_count, 0);
    assert_int_equal(aligned.report.rational_shape_count, 1);
    assert_in_range(aligned.report.beat_count, 33, 39);
    arena_free(&self.memory);
}

static void alpha_trades_size_for_error(void **state)
{
    (void)state;
    ecgz_options options = default_options();
    options.alpha = 0.1;
    outcome small = basic_with(options);
    options.alpha = 0.9;
    outcome exact = basic_with(options);
    assert_true(small.bits < 0.7 * exact.bits);
    assert_true(exact.prdn < 0.7 * small.prdn);
}

static void more_search_finds_a_lower_cost(void **state)
{
    (void)state;
    ecgz_options options = default_options();
    options.polish = false;
    options.swarm_size = 2;
    options.iterations = 0;
    double few_particles = cost_of(basic_with(options));
    options.swarm_size = 30;
    double unmoved = cost_of(basic_with(options));
    options.iterations = 20;
    double flown = cost_of(basic_with(options));
    options.polish = true;
    assert_true(few_particles > unmoved);
    assert_true(unmoved > flown);
    assert_true(flown > cost_of(basic_with(options)));
}

// With one architecture, the size follows from Table II.
static void a_beat_takes_the_bits_of_table_two(void **state)
{
    (void)state;
    const int widths[][2] = {{4, 7}, {2, 2}, {10, 16}};
    double errors[COUNT_OF(widths)];
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        ecgz_options options = default_options();
        options.architectures = "3,5,7";
        options.pole_bits = widths[i][0];
        options.coefficient_bits = widths[i][1];
        outcome result = basic_with(options);
        size_t each = 6 + 3 * 8 + 3 * 2 * (size_t)widths[i][0] + 15 * 2 * (size_t)widths[i][1];
        size_t beats = result.report.beat_count * each;
        size_t header = 128;
        assert_in_range(result.report.bits[PART_WEIGHTS], beats, beats + each + header);
        errors[i] = result.prdn;
    }
    assert_true(errors[1] > errors[0] && errors[0] > errors[2]);
}

static void a_bad_architecture_space_is_refused(void **state)
{
    (void)state;
    const char *const spaces[] = {"", "0", "4;;4", "4,x", "100,100", "1,1,1,1,1,1,1,1,1"};
    ecgz_options options = default_options();
    options.method = ECGZ_METHOD_ALIGNED;
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        options.architectures = spaces[i];
        assert_int_equal(ecgz_options_check(&options, NULL), ECGZ_ERROR_ARGUMENT);
    }
}

// ---- The rivals

static void a_rival_lands_just_within_its_target(void **state)
{
    (void)state;
    const double targets[] = {1, 2, 5, 15};
    for (ecgz_method method = ECGZ_METHOD_BSPLINE; method <= ECGZ_METHOD_AWPT; method++) {
        subject self = ecg_subject(method, 3 * (size_t)SHORT);
        double former_bits = INFINITY;
        for (size_t i = 0; i < COUNT_OF(targets); i++) {
            ask_for_prdn(&self, targets[i]);
            outcome result = round_trip(&self);
            assert_true(result.prdn <= targets[i] && result.prdn >= 0.99 * targets[i]);
            assert_true(result.bits < former_bits);
            former_bits = result.bits;
        }
        arena_free(&self.memory);
    }
}

static void a_rival_meets_its_target_on_noise_of_any_width(void **state)
{
    (void)state;
    const int widths[] = {4, 16, 32};
    random_source source = {1};
    for (ecgz_method method = ECGZ_METHOD_BSPLINE; method <= ECGZ_METHOD_AWPT; method++) {
        subject self = ecg_subject(method, 1001);
        self.signal.low = self.restored.low = INT32_MIN;
        self.signal.high = self.restored.high = INT32_MAX;
        for (size_t i = 0; i < COUNT_OF(widths); i++) {
            for (size_t n = 0; n < self.signal.count; n++)
                self.signal.samples[n] = (int32_t)(random_bits(&source) >> (64 - widths[i]));
            ask_for_prdn(&self, 3);
            assert_true(round_trip(&self).prdn <= 3);
        }
        arena_free(&self.memory);
    }
}

// ---- All six

static void the_ends_a_pause_and_a_flat_line_are_coded(void **state)
{
    (void)state;
    for (ecgz_method method = ECGZ_METHOD_BASIC; method <= ECGZ_METHOD_AWPT; method++) {
        subject self = ecg_subject(method, 2 * (size_t)SHORT + 77);
        int32_t *samples = self.signal.samples;
        for (int i = 0; i < SHORT; i++)
            samples[SHORT / 2 + i] = samples[SHORT / 2] + i / 100;
        for (size_t i = 0; i < self.signal.count; i++)
            samples[i] += 5000;
        ask_for_prdn(&self, 5);
        outcome result = round_trip(&self);
        assert_true(result.prdn < 15 && result.largest_error < 100);

        for (size_t i = 0; i < self.signal.count; i++)
            samples[i] = -1234;
        ask_for_prdn(&self, 5);
        result = round_trip(&self);
        assert_true(result.largest_error == 0 && result.bits < 1000);
        arena_free(&self.memory);
    }
}

static void a_signal_without_beats_is_coded_at_any_length(void **state)
{
    (void)state;
    const size_t counts[] = {1, 2, 3, 4, 5, 33, 257, 1000};
    for (ecgz_method method = ECGZ_METHOD_BASIC; method <= ECGZ_METHOD_AWPT; method++) {
        for (size_t i = 0; i < COUNT_OF(counts); i++) {
            subject self = ecg_subject(method, counts[i]);
            self.signal.rate = 0;
            for (size_t n = 0; n < counts[i]; n++)
                self.signal.samples[n] = (int32_t)(3000 + 1000 * sin((double)n / 30));
            ask_for_prdn(&self, 2);
            outcome result = round_trip(&self);
            assert_true(result.largest_error < 200);
            assert_int_equal(result.report.beat_count, 0);
            arena_free(&self.memory);
        }
    }
}

static void the_bytes_depend_on_neither_threads_nor_instructions(void **state)
{
    (void)state;
    for (ecgz_method method = ECGZ_METHOD_BASIC; method <= ECGZ_METHOD_AWPT; method++) {
        // More beats than one thread takes at a time.
        subject self = ecg_subject(method, 12 * (size_t)SHORT);
        self.options.swarm_size = 6;
        self.options.iterations = 3;
        ask_for_prdn(&self, 6);
        byte_buffer first = {0};
        byte_buffer second = {0};
        assert_int_equal(encode(&self, &first), ECGZ_OK);
        self.options.threads = 3;
        self.options.simd = ECGZ_SIMD_PORTABLE;
        assert_int_equal(encode(&self, &second), ECGZ_OK);
        assert_int_equal(first.size, second.size);
        assert_memory_equal(first.data, second.data, first.size);
        buffer_free(&first);
        buffer_free(&second);
        arena_free(&self.memory);
    }
}

static void a_block_of_the_wrong_size_is_damaged(void **state)
{
    (void)state;
    for (ecgz_method method = ECGZ_METHOD_BASIC; method <= ECGZ_METHOD_AWPT; method++) {
        subject self = ecg_subject(method, 1000);
        ask_for_prdn(&self, 8);
        byte_buffer bytes = {0};
        assert_int_equal(encode(&self, &bytes), ECGZ_OK);
        size_t whole = bytes.size;
        buffer_put_byte(&bytes, 0);
        for (size_t size = 0; size <= bytes.size; size++)
            assert_int_equal(decode(&self, bytes.data, size, NULL),
                             size == whole ? ECGZ_OK : ECGZ_ERROR_DAMAGED);
        buffer_free(&bytes);
        arena_free(&self.memory);
    }
}

static void each_failed_allocation_is_reported(void **state)
{
    (void)state;
    for (ecgz_method method = ECGZ_METHOD_BASIC; method <= ECGZ_METHOD_AWPT; method++) {
        subject self = ecg_subject(method, 700);
        self.options.swarm_size = 2;
        self.options.iterations = 1;
        ask_for_prdn(&self, 8);
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            byte_buffer bytes = {0};
            fail_allocation(successes);
            ecgz_status status = encode(&self, &bytes);
            if (status == ECGZ_OK)
                status = decode(&self, bytes.data, bytes.size, NULL);
            failed = allocation_failed();
            assert_int_equal(status, failed ? ECGZ_ERROR_MEMORY : ECGZ_OK);
            buffer_free(&bytes);
        }
        arena_free(&self.memory);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(record_100_comes_near_table_four),
        cmocka_unit_test(the_average_beat_saves_bits_and_is_reported),
        cmocka_unit_test(alpha_trades_size_for_error),
        cmocka_unit_test(more_search_finds_a_lower_cost),
        cmocka_unit_test(a_beat_takes_the_bits_of_table_two),
        cmocka_unit_test(a_bad_architecture_space_is_refused),
        cmocka_unit_test(a_rival_lands_just_within_its_target),
        cmocka_unit_test(a_rival_meets_its_target_on_noise_of_any_width),
        cmocka_unit_test(the_ends_a_pause_and_a_flat_line_are_coded),
        cmocka_unit_test(a_signal_without_beats_is_coded_at_any_length),
        cmocka_unit_test(the_bytes_depend_on_neither_threads_nor_instructions),
        cmocka_unit_test(a_block_of_the_wrong_size_is_damaged),
        cmocka_unit_test(each_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
