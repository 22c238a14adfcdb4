// The push encoder.
#include <stdio.h>

#include "base/numbers.h"
#include "base/random.h"
#include "support/streams.h"

static ecgz_encoder *open_encoder(const test_signals *set, const ecgz_options *options,
                                  byte_buffer *stream)
{
    ecgz_error error;
    ecgz_encoder *encoder;
    assert_ok(ecgz_encoder_open(set->signals, set->signal_count, options, append_to_buffer, stream,
                                &encoder, &error),
              error);
    return encoder;
}

static void finish_and_compare(ecgz_encoder *encoder, byte_buffer *stream,
                               const byte_buffer *wanted)
{
    ecgz_error error;
    assert_false(ecgz_encoder_info(encoder)->complete);
    assert_ok(ecgz_encoder_finish(encoder, &error), error);
    assert_true(ecgz_encoder_info(encoder)->complete);
    assert_int_equal(ecgz_encoder_info(encoder)->byte_count, wanted->size);
    assert_int_equal(stream->size, wanted->size);
    assert_memory_equal(stream->data, wanted->data, wanted->size);
    ecgz_encoder_free(encoder);
    buffer_free(stream);
}

static void pushes_of_any_size_give_the_bytes_of_one_call(void **state)
{
    (void)state;
    test_signals set = test_ecg(3, 4000);
    set.counts[1] = 2500;
    random_source source = {1};
    ecgz_options options = default_options();
    for (int turn = 0; turn < 6; turn++) {
        options.block_seconds = turn % 3 * 2;
        byte_buffer wanted = encode_test_signals(&set, &options);
        byte_buffer stream = {0};
        ecgz_encoder *encoder = open_encoder(&set, &options, &stream);
        size_t done[3] = {0};
        while (done[0] + done[1] + done[2] < 10500) {
            size_t signal = random_below(&source, 3);
            size_t count = random_below(&source, turn < 3 ? 9 : 3000);
            count = MIN(count, set.counts[signal] - done[signal]);
            ecgz_error error;
            assert_ok(ecgz_encoder_push(encoder, signal, set.samples[signal] + done[signal], count,
                                        &error),
                      error);
            done[signal] += count;
        }
        finish_and_compare(encoder, &stream, &wanted);
        buffer_free(&wanted);
    }
    arena_free(&set.memory);
}

static void interleaved_frames_give_the_bytes_of_one_call(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 3000);
    set.signals[1].rate = 120;
    set.counts[1] = 1000;
    ecgz_options options = default_options();
    options.block_seconds = 3;
    byte_buffer wanted = encode_test_signals(&set, &options);
    int32_t frames[4000];
    for (size_t i = 0; i < 4000; i++)
        frames[i] = i % 4 < 3 ? set.samples[0][i / 4 * 3 + i % 4] : set.samples[1][i / 4];
    byte_buffer stream = {0};
    ecgz_error error;
    ecgz_encoder *encoder = open_encoder(&set, &options, &stream);
    assert_ok(ecgz_encoder_push_frames(encoder, frames, 1, &error), error);
    assert_ok(ecgz_encoder_push_frames(encoder, frames + 4, 999, &error), error);
    finish_and_compare(encoder, &stream, &wanted);
    buffer_free(&wanted);
    arena_free(&set.memory);
}

// The source gives no more than has been written, so a decoder that read ahead would fail.
static void a_listener_gets_each_block_as_soon_as_it_is_pushed(void **state)
{
    (void)state;
    test_signals set = test_ecg(1, 1800);
    ecgz_options options = default_options();
    options.block_seconds = 1;
    options.lossless = true;
    byte_buffer stream = {0};
    test_source pipe = {.stream = &stream, .in_order = true};
    ecgz_error error;
    ecgz_encoder *encoder = open_encoder(&set, &options, &stream);
    ecgz_decoder *decoder = NULL;
    const ecgz_piece *piece;
    for (size_t start = 0; start < 1800; start += 360) {
        size_t before = stream.size;
        assert_ok(ecgz_encoder_push(encoder, 0, set.samples[0] + start, 359, &error), error);
        assert_int_equal(stream.size, before);
        assert_ok(ecgz_encoder_push(encoder, 0, set.samples[0] + start + 359, 1, &error), error);
        if (!decoder)
            assert_ok(open_test_source(&pipe, NULL, &decoder, &error), error);
        assert_ok(ecgz_decoder_next(decoder, &piece, &error), error);
        assert_int_equal(piece->first_frame, start);
        assert_memory_equal(piece->samples[0], set.samples[0] + start, 360 * sizeof(int32_t));
    }
    assert_ok(ecgz_encoder_finish(encoder, &error), error);
    assert_ok(ecgz_decoder_next(decoder, &piece, &error), error);
    assert_null(piece);
    assert_true(ecgz_decoder_info(decoder)->complete);
    ecgz_decoder_free(decoder);
    ecgz_encoder_free(encoder);
    buffer_free(&stream);
    arena_free(&set.memory);
}

static ecgz_status write_to_full_disk(void *context, const void *data, size_t size,
                                      ecgz_error *error)
{
    (void)context, (void)data, (void)size;
    snprintf(error->message, sizeof error->message, "the disk is full");
    return ECGZ_ERROR_IO;
}

static void a_failure_to_write_is_passed_on_and_ends_the_encoder(void **state)
{
    (void)state;
    test_signals set = test_ecg(1, 360);
    ecgz_options options = default_options();
    options.block_seconds = 1;
    ecgz_error error;
    ecgz_encoder *encoder;
    assert_ok(
        ecgz_encoder_open(set.signals, 1, &options, write_to_full_disk, NULL, &encoder, &error),
        error);
    assert_failure(ecgz_encoder_push(encoder, 0, set.samples[0], 360, &error), &error,
                   ECGZ_ERROR_IO, "the disk is full");
    assert_failure(ecgz_encoder_finish(encoder, &error), &error, ECGZ_ERROR_ARGUMENT,
                   "finished or failed");
    ecgz_encoder_free(encoder);
    arena_free(&set.memory);
}

static void misuse_is_named(void **state)
{
    (void)state;
    test_signals set = test_ecg(1, 10);
    byte_buffer stream = {0};
    ecgz_error error;
    ecgz_encoder *encoder = open_encoder(&set, NULL, &stream);
    assert_failure(ecgz_encoder_push(encoder, 1, set.samples[0], 1, &error), &error,
                   ECGZ_ERROR_ARGUMENT, "no signal 1");
    ecgz_encoder_free(encoder);
    encoder = open_encoder(&set, NULL, &stream);
    assert_ok(ecgz_encoder_finish(encoder, &error), error);
    assert_failure(ecgz_encoder_push_frames(encoder, set.samples[0], 1, &error), &error,
                   ECGZ_ERROR_ARGUMENT, "finished");
    ecgz_encoder_free(encoder);
    assert_failure(ecgz_encoder_open(set.signals, 1, NULL, NULL, NULL, &encoder, &error), &error,
                   ECGZ_ERROR_ARGUMENT, "function to write with");
    buffer_free(&stream);
    arena_free(&set.memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pushes_of_any_size_give_the_bytes_of_one_call),
        cmocka_unit_test(interleaved_frames_give_the_bytes_of_one_call),
        cmocka_unit_test(a_listener_gets_each_block_as_soon_as_it_is_pushed),
        cmocka_unit_test(a_failure_to_write_is_passed_on_and_ends_the_encoder),
        cmocka_unit_test(misuse_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
