// Any changed, missing, added or moved byte is detected.
#include <string.h>

#include "base/numbers.h"
#include "support/two_runs.h"

static byte_buffer streams[3]; // Short, long, and with segments and side data.

static int make_streams(void **state)
{
    (void)state;
    test_signals set = test_ecg(2, 80);
    streams[0] = encode_in_blocks(&set, 0);
    streams[1] = encode_in_blocks(&set, 0.1);
    ecgz_status status = write_two_runs(&set, 0.1, &streams[2], NULL);
    arena_free(&set.memory);
    return status;
}

static int free_streams(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(streams); i++)
        buffer_free(&streams[i]);
    return 0;
}

static ecgz_status inspect(const byte_buffer *stream, bool in_order, ecgz_error *error)
{
    test_source source = {.stream = stream, .in_order = in_order};
    ecgz_decode_options options = default_decode_options();
    options.threads = 1;
    ecgz_decoder *decoder;
    ecgz_status status = open_test_source(&source, &options, &decoder, error);
    if (status == ECGZ_OK)
        status = ecgz_decoder_inspect(decoder, NULL, NULL, NULL, error);
    ecgz_decoder_free(decoder);
    return status;
}

// A change to the signature may also make the stream seem to be of another format.
static void assert_detected(const byte_buffer *stream, size_t first_change)
{
    for (int in_order = 0; in_order < 2; in_order++) {
        ecgz_error error = {0};
        ecgz_status status = inspect(stream, in_order, &error);
        assert_failure(status, &error, first_change < SIGNATURE_SIZE ? status : ECGZ_ERROR_DAMAGED,
                       "archive");
    }
    ecgz_decoded *decoded;
    assert_int_not_equal(ecgz_decode(stream->data, stream->size, NULL, &decoded, NULL), ECGZ_OK);
}

static void intact_streams_pass(void **state)
{
    (void)state;
    ecgz_error error;
    for (size_t i = 0; i < 2 * COUNT_OF(streams); i++)
        assert_ok(inspect(&streams[i / 2], i % 2, &error), error);
}

static void every_flipped_bit_is_detected(void **state)
{
    (void)state;
    for (byte_buffer *stream = streams; stream < streams + COUNT_OF(streams); stream++) {
        for (size_t bit = 0; bit < 8 * stream->size; bit++) {
            stream->data[bit / 8] ^= 1 << bit % 8;
            assert_detected(stream, bit / 8);
            stream->data[bit / 8] ^= 1 << bit % 8;
        }
    }
}

static void every_missing_byte_and_every_cut_is_detected(void **state)
{
    (void)state;
    for (const byte_buffer *stream = streams; stream < streams + COUNT_OF(streams); stream++) {
        for (size_t at = 0; at < stream->size; at++) {
            byte_buffer damaged = copy_without(stream, at, 1);
            assert_detected(&damaged, at);
            damaged.size = at;
            assert_detected(&damaged, at);
            buffer_free(&damaged);
        }
    }
}

static void every_added_byte_is_detected(void **state)
{
    (void)state;
    for (const byte_buffer *stream = streams; stream < streams + COUNT_OF(streams); stream++) {
        for (size_t at = 0; at <= stream->size; at++) {
            byte_buffer damaged = copy_without(stream, at, stream->size - at);
            buffer_put_byte(&damaged, 0);
            buffer_put(&damaged, stream->data + at, stream->size - at);
            assert_detected(&damaged, at);
            buffer_free(&damaged);
        }
    }
}

static void a_whole_chunk_that_is_missing_or_moved_is_detected(void **state)
{
    (void)state;
    const byte_buffer *stream = &streams[2];
    for (chunk_kind kind = CHUNK_RUN; kind <= CHUNK_INDEX; kind++) {
        chunk_place place = find_chunk(stream, kind, 0);
        byte_buffer damaged = copy_without(stream, place.offset, place.size);
        assert_detected(&damaged, place.offset);
        buffer_free(&damaged);
    }
    chunk_place first = find_chunk(stream, CHUNK_BLOCK, 0);
    chunk_place second = find_chunk(stream, CHUNK_BLOCK, 1);
    byte_buffer swapped = copy_without(stream, 0, 0);
    memcpy(swapped.data + first.offset, stream->data + second.offset, second.size);
    memcpy(swapped.data + first.offset + second.size, stream->data + first.offset, first.size);
    assert_detected(&swapped, first.offset);
    buffer_free(&swapped);
}

static void the_message_says_where_and_other_blocks_still_read(void **state)
{
    (void)state;
    byte_buffer damaged = copy_without(&streams[1], 0, 0);
    damaged.data[find_chunk(&damaged, CHUNK_BLOCK, 1).offset + 12] ^= 1;
    assert_unreadable(&damaged, NULL, ECGZ_ERROR_DAMAGED, "block 1, at 0.1 s");
    ecgz_error error;
    ecgz_decoder *decoder;
    int32_t *none[2] = {0};
    assert_ok(ecgz_decoder_open_memory(damaged.data, damaged.size, NULL, &decoder, &error), error);
    assert_failure(ecgz_decoder_read(decoder, 0, 30, 40, none, NULL, &error), &error,
                   ECGZ_ERROR_DAMAGED, "checksum");
    assert_ok(ecgz_decoder_read(decoder, 0, 0, 36, none, NULL, &error), error);
    assert_ok(ecgz_decoder_read(decoder, 0, 72, 80, none, NULL, &error), error);
    ecgz_decoder_free(decoder);
    buffer_free(&damaged);
}

static void other_bytes_are_not_taken_for_an_archive(void **state)
{
    (void)state;
    byte_buffer other = {0};
    assert_unreadable(&other, NULL, ECGZ_ERROR_FORMAT, "it is empty");
    buffer_printf(&other, "100 2 360 650000\n");
    assert_unreadable(&other, NULL, ECGZ_ERROR_FORMAT, "not an ecgz archive");
    buffer_free(&other);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intact_streams_pass),
        cmocka_unit_test(every_flipped_bit_is_detected),
        cmocka_unit_test(every_missing_byte_and_every_cut_is_detected),
        cmocka_unit_test(every_added_byte_is_detected),
        cmocka_unit_test(a_whole_chunk_that_is_missing_or_moved_is_detected),
        cmocka_unit_test(the_message_says_where_and_other_blocks_still_read),
        cmocka_unit_test(other_bytes_are_not_taken_for_an_archive),
    };
    return cmocka_run_group_tests(tests, make_streams, free_streams);
}
