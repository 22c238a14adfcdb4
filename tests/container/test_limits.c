// What is refused: arguments out of range, and streams that ask for more than the limits.
#include <math.h>
#include <string.h>

#include "container/index.h"
#include "container/writer.h"
#include "support/streams.h"

#define assert_option_refused(field, bad, words)                    \
    do {                                                            \
        ecgz_options options = default_options();                   \
        options.field = (bad);                                      \
        assert_refused(&set, &options, ECGZ_ERROR_ARGUMENT, words); \
    } while (0)

#define assert_signal_refused(field, bad, words)                    \
    do {                                                            \
        test_signals changed = set;                                 \
        changed.signals[1].field = (bad);                           \
        assert_refused(&changed, NULL, ECGZ_ERROR_ARGUMENT, words); \
    } while (0)

static const char *text_of_length(size_t length)
{
    static char text[ECGZ_MAX_NOTE + 2];
    memset(text, 'x', length);
    text[length] = 0;
    return text;
}

static void a_bad_option_is_named(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 10);
    assert_option_refused(method, 99, "no method number 99");
    assert_option_refused(level, 10, "level must be from 1 to 9");
    assert_option_refused(prdn, NAN, "prdn");
    assert_option_refused(prd, -2, "prd must");
    assert_option_refused(rms_error.value, INFINITY, "RMS error");
    assert_option_refused(max_error.unit, 3, "unknown unit");
    assert_option_refused(block_seconds, -1, "block");
    assert_option_refused(threads, -1, "threads");
    assert_option_refused(alpha, 0, "alpha");
    assert_option_refused(note, text_of_length(ECGZ_MAX_NOTE + 1), "note");
    ecgz_error error;
    ecgz_method method;
    assert_failure(ecgz_method_from_name("flac", &method, &error), &error, ECGZ_ERROR_ARGUMENT,
                   "codebook, basic, aligned");
    arena_free(&set.memory);
}

static void a_bad_signal_is_named(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 10);
    assert_signal_refused(rate, -1, "signal 1: its rate");
    assert_signal_refused(gain, NAN, "signal 1: its gain");
    assert_signal_refused(low, INT32_MAX, "signal 1: the low end");
    assert_signal_refused(label, text_of_length(ECGZ_MAX_TEXT + 1), "signal 1: its label");
    assert_signal_refused(frame_samples, 2, "all signals or in none");
    assert_signal_refused(rate, 1e-300, "no common frame");
    set.samples[1] = NULL;
    assert_refused(&set, NULL, ECGZ_ERROR_ARGUMENT, "signal 1 are NULL");
    set.signal_count = 0;
    assert_refused(&set, NULL, ECGZ_ERROR_ARGUMENT, "at least one signal");
    arena_free(&set.memory);
}

static void the_most_signals_fit_and_one_more_does_not(void **state)
{
    (void)state;
    static ecgz_signal signals[ECGZ_MAX_SIGNALS + 1];
    static const int32_t *samples[ECGZ_MAX_SIGNALS + 1];
    static int32_t values[ECGZ_MAX_SIGNALS + 1];
    static uint64_t counts[ECGZ_MAX_SIGNALS + 1];
    for (int32_t i = 0; i <= ECGZ_MAX_SIGNALS; i++) {
        ecgz_signal_init(&signals[i], sizeof signals[i]);
        values[i] = i;
        samples[i] = &values[i];
        counts[i] = 1;
    }
    ecgz_error error;
    void *data;
    size_t size;
    assert_failure(
        ecgz_encode(signals, ECGZ_MAX_SIGNALS + 1, samples, counts, NULL, &data, &size, &error),
        &error, ECGZ_ERROR_UNSUPPORTED, "the limit is 16384");
    assert_ok(ecgz_encode(signals, ECGZ_MAX_SIGNALS, samples, counts, NULL, &data, &size, &error),
              error);
    ecgz_decoded *decoded = decode_test_stream(&(byte_buffer){.data = data, .size = size}, NULL);
    for (int32_t i = 0; i < ECGZ_MAX_SIGNALS; i++)
        assert_int_equal(decoded->samples[i][0], i);
    ecgz_decoded_free(decoded);
    ecgz_free(data);
}

static void a_block_that_is_too_long_is_refused_with_the_longest_that_fits(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 10);
    ecgz_options options = default_options();
    options.block_seconds = 23302;
    assert_refused(&set, &options, ECGZ_ERROR_UNSUPPORTED, "23301 seconds");
    options.block_seconds = 23301;
    byte_buffer stream = encode_test_signals(&set, &options);
    buffer_free(&stream);
    set.signals[0].rate = set.signals[1].rate = 0;
    assert_refused(&set, &options, ECGZ_ERROR_ARGUMENT, "rate is unknown");
    arena_free(&set.memory);
}

static void a_caller_can_cap_the_samples(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 100);
    byte_buffer stream = encode_in_blocks(&set, 0.1);
    ecgz_decode_options options = default_decode_options();
    options.max_samples = 200;
    ecgz_decoded_free(decode_test_stream(&stream, &options));
    options.max_samples = 199;
    assert_unreadable(&stream, &options, ECGZ_ERROR_UNSUPPORTED, "the 199 samples allowed");

    test_source pipe = {.stream = &stream, .in_order = true};
    ecgz_error error;
    ecgz_decoder *decoder;
    assert_ok(open_test_source(&pipe, &options, &decoder, &error), error);
    assert_failure(ecgz_decoder_inspect(decoder, NULL, NULL, NULL, &error), &error,
                   ECGZ_ERROR_UNSUPPORTED, "the 199 samples allowed");
    ecgz_decoder_free(decoder);
    buffer_free(&stream);
    arena_free(&set.memory);
}

// A stream with right checksums and no blocks, whose description says what the test likes.
static byte_buffer claim(uint64_t block_frames, uint64_t frames, chunk_kind form)
{
    const ecgz_signal signal = {.label = "", .units = "", .frame_samples = 1, .high = 1};
    catalog said;
    catalog_init(&said);
    said.info.level = 5;
    byte_buffer stream = {0};
    ecgz_error error;
    signature_write(&stream);
    assert_ok(catalog_add_run(&said, &signal, 1, block_frames, &error), error);
    if (form == CHUNK_INDEX) {
        assert_ok(run_chunk_write(&said, &stream, &error), error);
        assert_ok(catalog_add_place(&said, find_chunk(&stream, CHUNK_RUN, 0), &error), error);
    }
    assert_ok(catalog_lengthen(&said, catalog_run(&said, 0), 0, frames, &error), error);
    assert_ok(form == CHUNK_INDEX ? index_write(&said, stream.size, &stream, &error)
                                  : whole_write(&said, NULL, &stream, &error),
              error);
    catalog_free(&said);
    return stream;
}

static void a_few_bytes_cannot_claim_a_great_many_samples(void **state)
{
    (void)state;
    ecgz_decode_options salvage = default_decode_options();
    salvage.salvage = true;
    byte_buffer honest = claim(1000, 0, CHUNK_INDEX);
    ecgz_decoded_free(decode_test_stream(&honest, NULL));
    byte_buffer indexed = claim(1000, (uint64_t)1 << 50, CHUNK_INDEX);
    assert_unreadable(&indexed, NULL, ECGZ_ERROR_DAMAGED, "description is not valid");
    assert_unreadable(&indexed, &salvage, ECGZ_ERROR_UNSUPPORTED, "too little is left");
    byte_buffer whole = claim(1000, (uint64_t)1 << 50, CHUNK_WHOLE);
    assert_unreadable(&whole, NULL, ECGZ_ERROR_DAMAGED, "description is not valid");
    buffer_free(&honest);
    buffer_free(&indexed);
    buffer_free(&whole);
}

// Each header is sound and claims much of what follows, so checking them all would be quadratic.
static void salvage_gives_up_on_a_file_of_false_chunks(void **state)
{
    (void)state;
    static const uint8_t BODY[1 << 16];
    byte_buffer one = {0};
    byte_buffer many = {0};
    chunk_write(&one, (chunk_name){.kind = CHUNK_BLOCK}, BODY, sizeof BODY);
    signature_write(&many);
    while (many.size < 4 * sizeof BODY)
        buffer_put(&many, one.data, one.size - sizeof BODY - CHECKSUM_SIZE);
    ecgz_decode_options salvage = default_decode_options();
    salvage.salvage = true;
    assert_unreadable(&many, &salvage, ECGZ_ERROR_UNSUPPORTED, "too many false chunks");
    buffer_free(&one);
    buffer_free(&many);
}

static void the_writer_refuses_side_data_past_the_limits(void **state)
{
    (void)state;
    byte_buffer stream = {0};
    ecgz_error error;
    container_writer *writer;
    assert_ok(writer_open(NULL, append_to_buffer, &stream, &writer, &error), error);
    assert_failure(writer_put_side(writer, MAX_SIDE_STREAMS, "", 0, false, &error), &error,
                   ECGZ_ERROR_UNSUPPORTED, "256 streams");
    writer_free(writer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_option_is_named),
        cmocka_unit_test(a_bad_signal_is_named),
        cmocka_unit_test(the_most_signals_fit_and_one_more_does_not),
        cmocka_unit_test(a_block_that_is_too_long_is_refused_with_the_longest_that_fits),
        cmocka_unit_test(a_caller_can_cap_the_samples),
        cmocka_unit_test(a_few_bytes_cannot_claim_a_great_many_samples),
        cmocka_unit_test(salvage_gives_up_on_a_file_of_false_chunks),
        cmocka_unit_test(the_writer_refuses_side_data_past_the_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
