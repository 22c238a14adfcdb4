// What the archives of recordings use: side data, several runs and the writer's extras.
#include <stdlib.h>
#include <string.h>

#include "container/index.h"
#include "container/writer.h"
#include "support/two_runs.h"

static void assert_piece(ecgz_decoder *decoder, uint32_t stream, uint64_t number, const void *data,
                         size_t size)
{
    ecgz_error error;
    byte_buffer piece = {0};
    assert_ok(side_read(decoder, stream, number, &piece, &error), error);
    assert_int_equal(piece.size, size);
    assert_memory_equal(piece.data, data, size);
    buffer_free(&piece);
}

static void runs_and_side_data_come_back(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 100);
    byte_buffer stream = {0};
    ecgz_error error;
    assert_ok(write_two_runs(&set, 0.1, &stream, &error), error);
    for (int in_order = 0; in_order < 2; in_order++) {
        test_source source = {.stream = &stream, .in_order = in_order};
        ecgz_decoder *decoder;
        int32_t room[100];
        assert_ok(open_test_source(&source, NULL, &decoder, &error), error);
        assert_ok(ecgz_decoder_read(decoder, 1, 0, ECGZ_UNKNOWN, (int32_t *[]){room}, NULL, &error),
                  error);
        assert_memory_equal(room, set.samples[0], sizeof room);
        assert_int_equal(ecgz_decoder_run(decoder, 0)->signal_count, 2);
        assert_int_equal(ecgz_decoder_run(decoder, 1)->signal_count, 1);
        assert_null(ecgz_decoder_run(decoder, 2));
        assert_int_equal(ecgz_decoder_info(decoder)->sample_count, 300);
        assert_int_equal(side_piece_count(decoder, COMMENT_STREAM), 2);
        if (!in_order) {
            assert_piece(decoder, COMMENT_STREAM, 1, "second", 6);
            assert_piece(decoder, HEADER_STREAM, 0, "header", 6);
        }
        ecgz_decoder_free(decoder);
    }
    assert_unreadable(&stream, NULL, ECGZ_ERROR_UNSUPPORTED, "2 runs");
    buffer_free(&stream);
    arena_free(&set.memory);
}

// Pieces of `size` bytes go to three streams in turn, and there is no run.
static void assert_pieces_come_back(size_t count, size_t size, chunk_kind form)
{
    static uint8_t bytes[2000];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i * i);
    byte_buffer stream = {0};
    ecgz_error error;
    container_writer *writer;
    assert_ok(writer_open(NULL, append_to_buffer, &stream, &writer, &error), error);
    for (size_t i = 0; i < count; i++)
        assert_ok(writer_put_side(writer, 255 - i % 3, bytes + i, size, i == 0, &error), error);
    assert_ok(writer_finish(writer, &error), error);
    writer_free(writer);
    find_chunk(&stream, form, 0);

    ecgz_decoder *decoder;
    assert_ok(ecgz_decoder_open_memory(stream.data, stream.size, NULL, &decoder, &error), error);
    assert_ok(side_verify(decoder, &error), error);
    for (size_t i = 0; i < count; i++)
        assert_piece(decoder, 255 - i % 3, i / 3, bytes + i, size);
    ecgz_decoder_free(decoder);
    buffer_free(&stream);
}

static void only_a_little_side_data_takes_the_short_form(void **state)
{
    (void)state;
    assert_pieces_come_back(0, 0, CHUNK_WHOLE);
    assert_pieces_come_back(4, 0, CHUNK_WHOLE);
    assert_pieces_come_back(MAX_SHORT_SIDE_PIECES, 64, CHUNK_WHOLE);
    assert_pieces_come_back(MAX_SHORT_SIDE_PIECES + 1, 0, CHUNK_INDEX);
    assert_pieces_come_back(1, 1025, CHUNK_INDEX);
}

static void verifying_finds_a_change_anywhere_outside_the_blocks(void **state)
{
    (void)state;
    test_signals set = test_ecg(1, 100);
    byte_buffer stream = {0};
    ecgz_error error;
    assert_ok(write_two_runs(&set, 0.1, &stream, &error), error);
    const chunk_place places[] = {find_chunk(&stream, CHUNK_RUN, 1),
                                  find_chunk(&stream, CHUNK_SIDE, 2),
                                  find_chunk(&stream, CHUNK_COPY, 0)};
    for (size_t i = 0; i < 3; i++) {
        stream.data[places[i].offset + 7] ^= 1;
        ecgz_decoder *decoder;
        assert_ok(ecgz_decoder_open_memory(stream.data, stream.size, NULL, &decoder, &error),
                  error);
        assert_failure(side_verify(decoder, &error), &error, ECGZ_ERROR_DAMAGED, "checksum");
        ecgz_decoder_free(decoder);
        stream.data[places[i].offset + 7] ^= 1;
    }
    buffer_free(&stream);
    arena_free(&set.memory);
}

static ecgz_status keep_first_signal(void *context, const int32_t *const *samples,
                                     const size_t *counts, ecgz_error *error)
{
    return append_to_buffer(context, samples[0], counts[0] * sizeof(int32_t), error);
}

static void the_writer_caps_errors_and_shows_what_will_be_restored(void **state)
{
    (void)state;
    test_signals set = test_ecg(1, 2000);
    ecgz_options options = default_options();
    options.prdn = 30;
    options.block_seconds = 2;
    byte_buffer stream = {0};
    byte_buffer shown = {0};
    const double cap = 3.5;
    const size_t count = 2000;
    sample_batch batch = {(const int32_t *const *)set.samples, &count, keep_first_signal, &shown,
                          NULL};
    ecgz_error error;
    container_writer *writer;
    assert_ok(writer_open(&options, append_to_buffer, &stream, &writer, &error), error);
    assert_ok(writer_begin_run(writer, set.signals, 1, &error), error);
    writer_limit_errors(writer, &cap);
    assert_ok(writer_put_samples(writer, &batch, &error), error);
    assert_ok(writer_finish(writer, &error), error);
    writer_free(writer);

    ecgz_decoded *decoded = decode_test_stream(&stream, NULL);
    assert_int_equal(shown.size, count * sizeof(int32_t));
    assert_memory_equal(shown.data, decoded->samples[0], shown.size);
    for (size_t i = 0; i < count; i++)
        assert_true(abs(decoded->samples[0][i] - set.samples[0][i]) <= 3);
    ecgz_decoded_free(decoded);
    buffer_free(&shown);
    buffer_free(&stream);
    arena_free(&set.memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(runs_and_side_data_come_back),
        cmocka_unit_test(only_a_little_side_data_takes_the_short_form),
        cmocka_unit_test(verifying_finds_a_change_anywhere_outside_the_blocks),
        cmocka_unit_test(the_writer_caps_errors_and_shows_what_will_be_restored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
