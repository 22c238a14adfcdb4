// The codings of heads and side streams.
#include <string.h>

#include "archive/manifest.h"
#include "archive/side_stream.h"
#include "archive/text_model.h"
#include "base/numbers.h"
#include "base/random.h"
#include "support/testing.h"

static ecgz_status append(void *context, const void *data, size_t size, ecgz_error *error)
{
    (void)error;
    buffer_put(context, data, size);
    return ECGZ_OK;
}

// Bytes below `values`, at random.
static byte_buffer random_bytes(size_t size, unsigned values)
{
    random_source source = {size};
    byte_buffer bytes = {0};
    assert_non_null(buffer_extend(&bytes, size));
    for (size_t i = 0; i < size; i++)
        bytes.data[i] = (uint8_t)random_below(&source, values);
    return bytes;
}

static ecgz_decoder *finish_and_open(container_writer *writer, const byte_buffer *stream)
{
    ecgz_decoder *decoder = NULL;
    assert_int_equal(writer_finish(writer, NULL), ECGZ_OK);
    writer_free(writer);
    assert_int_equal(ecgz_decoder_open_memory(stream->data, stream->size, NULL, &decoder, NULL),
                     ECGZ_OK);
    return decoder;
}

static void a_head_of_any_bytes_and_length_comes_back(void **state)
{
    (void)state;
    const size_t around_limit = MAX_MODELLED_TEXT - strlen("a.edf/");
    const size_t sizes[] = {0, 1, 300, around_limit, around_limit + 1, 100000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        byte_buffer head = random_bytes(sizes[i], i % 2 ? 256 : '\f' + 1);
        byte_buffer stream = {0};
        container_writer *writer = NULL;
        manifest contents = {ECGZ_FILE_EDF, "a.edf", .head = reader_over(head.data, head.size)};
        assert_int_equal(writer_open(NULL, append, &stream, &writer, NULL), ECGZ_OK);
        assert_int_equal(manifest_write(writer, &contents, NULL), ECGZ_OK);
        ecgz_decoder *decoder = finish_and_open(writer, &stream);

        arena memory = {0};
        manifest found;
        assert_int_equal(manifest_read(decoder, &memory, &found, NULL), ECGZ_OK);
        assert_int_equal(found.format, ECGZ_FILE_EDF);
        assert_string_equal(found.name, "a.edf");
        assert_int_equal(found.head.left, head.size);
        assert_memory_equal(found.head.next, head.data, head.size);
        arena_free(&memory);
        ecgz_decoder_free(decoder);
        buffer_free(&stream);
        buffer_free(&head);
    }
}

static void a_side_stream_is_read_across_its_pieces(void **state)
{
    (void)state;
    const size_t step = 999983;
    byte_buffer original = {0};
    for (size_t i = 0; original.size < SIDE_PIECE_SIZE + 2 * step; i++)
        buffer_printf(&original, "%1000zu", i);
    byte_buffer pending = {0};
    byte_buffer stream = {0};
    container_writer *writer = NULL;
    buffer_put(&pending, original.data, original.size);
    assert_int_equal(writer_open(NULL, append, &stream, &writer, NULL), ECGZ_OK);
    assert_int_equal(side_stream_write(writer, &pending, false, NULL), ECGZ_OK);
    assert_int_equal(pending.size, original.size - SIDE_PIECE_SIZE);
    assert_int_equal(side_stream_write(writer, &pending, true, NULL), ECGZ_OK);
    ecgz_decoder *decoder = finish_and_open(writer, &stream);
    assert_true(stream.size < original.size / 100);

    side_stream side = side_stream_of(decoder);
    for (size_t done = 0; done < original.size; done += step) {
        size_t size = MIN(step, original.size - done);
        assert_int_equal(side.lent.need(&side.lent, step, NULL), ECGZ_OK);
        assert_true(side.lent.bytes.left >= size);
        assert_memory_equal(reader_take(&side.lent.bytes, size), original.data + done, size);
    }
    assert_int_equal(side.lent.bytes.left, 0);
    side_stream_free(&side);
    ecgz_decoder_free(decoder);
    buffer_free(&stream);
    buffer_free(&pending);
    buffer_free(&original);
}

static void packing_adds_at_most_a_byte_and_unpacking_keeps_its_limit(void **state)
{
    (void)state;
    for (unsigned values = 2; values <= 256; values *= 128) {
        byte_buffer bytes = random_bytes(3000, values);
        byte_buffer packed = {0};
        byte_buffer back = {0};
        assert_int_equal(pack_bytes(reader_over(bytes.data, bytes.size), 5, &packed, NULL),
                         ECGZ_OK);
        assert_true(packed.size <= (values == 2 ? bytes.size / 4 : bytes.size + 1));
        byte_reader in = reader_over(packed.data, packed.size);
        assert_int_equal(unpack_bytes(in, bytes.size - 1, &back, NULL), ECGZ_ERROR_DAMAGED);
        assert_int_equal(unpack_bytes(in, bytes.size, &back, NULL), ECGZ_OK);
        assert_memory_equal(back.data, bytes.data, bytes.size);
        buffer_free(&bytes);
        buffer_free(&packed);
        buffer_free(&back);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_head_of_any_bytes_and_length_comes_back),
        cmocka_unit_test(a_side_stream_is_read_across_its_pieces),
        cmocka_unit_test(packing_adds_at_most_a_byte_and_unpacking_keeps_its_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
