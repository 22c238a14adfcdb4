// Each allocation fails in turn. The call must say so or give the usual result, and under ASan
// must leak nothing.
#include <string.h>

#include "base/error.h"
#include "container/side.h"
#include "support/two_runs.h"

typedef struct {
    test_signals set;
    ecgz_options options;
    byte_buffer stream;
    ecgz_decode_options reading;
    bool in_order;
} subject;

// Leaves what it made in `result`, which has room for it.
typedef ecgz_status attempt(const subject *given, byte_buffer *result, ecgz_error *error);

// Past this many, allocations are mostly those of the next beat or block, so only some are tried.
enum {
    EVERY_ONE_UP_TO = 250 / TRIAL_THINNING
};

static void fail_each_allocation(attempt *call, const subject *given)
{
    byte_buffer wanted = {0};
    byte_buffer result = {0};
    ecgz_error error;
    assert_ok(call(given, &wanted, &error), error);
    assert_non_null(buffer_extend(&result, wanted.size));
    size_t refusals = 0;
    for (long successes = 0;; successes += 1 + successes / EVERY_ONE_UP_TO * 7) {
        result.size = 0;
        error = (ecgz_error){0};
        fail_allocation(successes);
        ecgz_status status = call(given, &result, &error);
        bool has_failed = allocation_failed();
        if (has_failed && status != ECGZ_OK) {
            assert_failure(status, &error, ECGZ_ERROR_MEMORY, "out of memory");
            refusals++;
            continue;
        }
        assert_ok(status, error);
        assert_int_equal(result.size, wanted.size);
        assert_memory_equal(result.data, wanted.data, wanted.size);
        if (!has_failed)
            break;
    }
    assert_true(refusals >= 10);
    buffer_free(&wanted);
    buffer_free(&result);
}

static subject make_subject(size_t count)
{
    subject made = {
        .set = test_ecg(2, count),
        .options = default_options(),
        .reading = default_decode_options(),
    };
    made.set.samples[0][20] = INT16_MIN;
    made.set.signals[1].label = "a label that is spelled out";
    made.set.signals[1].high = 30;
    made.options.note = "a note";
    made.options.swarm_size = made.options.iterations = 2;
    made.options.threads = made.reading.threads = 1;
    return made;
}

static void free_subject(subject *made)
{
    buffer_free(&made->stream);
    arena_free(&made->set.memory);
}

static ecgz_status encode(const subject *given, byte_buffer *result, ecgz_error *error)
{
    const test_signals *set = &given->set;
    void *data;
    size_t size;
    TRY(ecgz_encode(set->signals, set->signal_count, (const int32_t *const *)set->samples,
                    set->counts, &given->options, &data, &size, error));
    buffer_put(result, data, size);
    ecgz_free(data);
    return ECGZ_OK;
}

static ecgz_status decode(const subject *given, byte_buffer *result, ecgz_error *error)
{
    ecgz_decoded *decoded;
    TRY(ecgz_decode(given->stream.data, given->stream.size, &given->reading, &decoded, error));
    for (size_t i = 0; i < decoded->run->signal_count; i++)
        buffer_put(result, decoded->samples[i], decoded->run->sample_counts[i] * sizeof(int32_t));
    ecgz_decoded_free(decoded);
    return ECGZ_OK;
}

static void assert_one_call_survives(subject *given)
{
    fail_each_allocation(encode, given);
    buffer_free(&given->stream);
    given->stream = encode_test_signals(&given->set, &given->options);
    fail_each_allocation(decode, given);
}

static void every_method_survives(void **state)
{
    (void)state;
    subject given = make_subject(800);
    given.options.prdn = 6;
    for (; ecgz_method_name(given.options.method); given.options.method++)
        assert_one_call_survives(&given);
    free_subject(&given);
}

static void every_mode_of_the_default_method_survives(void **state)
{
    (void)state;
    subject given = make_subject(4000);
    assert_one_call_survives(&given);
    given.options.max_error.value = 8;
    assert_one_call_survives(&given);
    given.options.lossless = true;
    assert_one_call_survives(&given);
    free_subject(&given);
}

static void threads_survive(void **state)
{
    (void)state;
    subject given = make_subject(300);
    given.options.block_seconds = 0.3;
    given.options.threads = given.reading.threads = 3;
    assert_one_call_survives(&given);
    free_subject(&given);
}

static ecgz_status push(const subject *given, byte_buffer *result, ecgz_error *error)
{
    const test_signals *set = &given->set;
    ecgz_encoder *encoder;
    TRY(ecgz_encoder_open(set->signals, 2, &given->options, append_to_buffer, result, &encoder,
                          error));
    ecgz_status status = ecgz_encoder_push_frames(encoder, set->samples[0], 40, error);
    for (size_t i = 0; i < 2 && status == ECGZ_OK; i++)
        status = ecgz_encoder_push(encoder, i, set->samples[i], set->counts[i], error);
    if (status == ECGZ_OK)
        status = ecgz_encoder_finish(encoder, error);
    ecgz_encoder_free(encoder);
    return status;
}

static ecgz_status write_runs(const subject *given, byte_buffer *result, ecgz_error *error)
{
    return write_two_runs(&given->set, 0.2, result, error);
}

static void the_push_encoder_and_the_writer_survive(void **state)
{
    (void)state;
    subject given = make_subject(100);
    given.options.block_seconds = 0.2;
    fail_each_allocation(push, &given);
    fail_each_allocation(write_runs, &given);
    free_subject(&given);
}

static ecgz_status inspect(const subject *given, byte_buffer *result, ecgz_error *error)
{
    test_source source = {.stream = &given->stream, .in_order = given->in_order};
    ecgz_decoder *decoder;
    const ecgz_breakdown *parts;
    byte_buffer piece = {0};
    TRY(open_test_source(&source, &given->reading, &decoder, error));
    ecgz_status status = ecgz_decoder_inspect(decoder, &parts, NULL, NULL, error);
    if (status == ECGZ_OK)
        buffer_put(result, parts->part_bytes, parts->part_count * sizeof(double));
    if (status == ECGZ_OK && !given->in_order)
        status = side_read(decoder, HEADER_STREAM, 0, &piece, error);
    buffer_put(result, piece.data, piece.size);
    buffer_free(&piece);
    ecgz_decoder_free(decoder);
    return status;
}

static void the_pull_decoder_and_salvage_survive(void **state)
{
    (void)state;
    subject given = make_subject(100);
    ecgz_error error;
    assert_ok(write_runs(&given, &given.stream, &error), error);
    given.in_order = true;
    fail_each_allocation(inspect, &given);
    given.in_order = false;
    fail_each_allocation(inspect, &given);
    given.reading.salvage = true;
    given.stream.data[find_chunk(&given.stream, CHUNK_BLOCK, 0).offset + 9] ^= 1;
    fail_each_allocation(inspect, &given);
    given.stream.size--;
    fail_each_allocation(inspect, &given);
    free_subject(&given);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_survives),
        cmocka_unit_test(every_mode_of_the_default_method_survives),
        cmocka_unit_test(threads_survive),
        cmocka_unit_test(the_push_encoder_and_the_writer_survive),
        cmocka_unit_test(the_pull_decoder_and_salvage_survive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
