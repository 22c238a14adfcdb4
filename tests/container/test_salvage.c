// Salvage gives every intact block, and marks and lists the rest.
#include <string.h>

#include "base/numbers.h"
#include "container/side.h"
#include "support/two_runs.h"

enum {
    BLOCKS = 6,
    BLOCK_FRAMES = 36,
    FRAMES = BLOCKS * BLOCK_FRAMES - 10,
};

static test_signals set;
static byte_buffer stream;
static ecgz_decode_options salvage;

static int make_stream(void **state)
{
    (void)state;
    set = test_ecg(2, FRAMES);
    set.signals[1].has_invalid = false;
    stream = encode_in_blocks(&set, 0.1);
    salvage = default_decode_options();
    salvage.salvage = true;
    salvage.threads = 1;
    return 0;
}

static int free_stream(void **state)
{
    (void)state;
    buffer_free(&stream);
    arena_free(&set.memory);
    return 0;
}

static ecgz_decoder *open_salvaged(const byte_buffer *damaged)
{
    ecgz_error error;
    ecgz_decoder *decoder;
    assert_ok(ecgz_decoder_open_memory(damaged->data, damaged->size, &salvage, &decoder, &error),
              error);
    assert_true(ecgz_decoder_info(decoder)->damaged);
    return decoder;
}

static bool is_in_a_gap(const ecgz_decoder *decoder, uint64_t frame)
{
    const ecgz_gap *gap;
    for (size_t i = 0; (gap = ecgz_decoder_gap(decoder, i)); i++) {
        if (gap->first_frame <= frame && frame < gap->first_frame + gap->frame_count)
            return true;
    }
    return false;
}

// `lost` has a bit set for each block that is.
static void assert_salvaged(const byte_buffer *damaged, size_t frames, unsigned lost)
{
    ecgz_decoder *decoder = open_salvaged(damaged);
    assert_int_equal(ecgz_decoder_run(decoder, 0)->frame_count, frames);
    for (size_t first = 0; first < frames; first += BLOCK_FRAMES) {
        ecgz_error error;
        const ecgz_piece *piece;
        assert_ok(ecgz_decoder_next(decoder, &piece, &error), error);
        assert_int_equal(piece->lost, lost >> first / BLOCK_FRAMES & 1);
        assert_int_equal(piece->frame_count, MIN(BLOCK_FRAMES, frames - first));
        for (size_t i = 0; i < piece->frame_count; i++) {
            assert_int_equal(is_in_a_gap(decoder, first + i), piece->lost);
            assert_int_equal(piece->samples[0][i],
                             piece->lost ? INT16_MIN : set.samples[0][first + i]);
            assert_int_equal(piece->samples[1][i],
                             piece->lost ? -INT16_MAX : set.samples[1][first + i]);
        }
    }
    ecgz_decoder_free(decoder);
}

// The blocks that have a byte from `start` up to `end`.
static unsigned blocks_within(size_t start, size_t end)
{
    unsigned blocks = 0;
    for (size_t i = 0; i < BLOCKS; i++) {
        chunk_place place = find_chunk(&stream, CHUNK_BLOCK, i);
        blocks |= (unsigned)(start < place.offset + place.size && place.offset < end) << i;
    }
    return blocks;
}

static void an_intact_stream_is_not_called_damaged(void **state)
{
    (void)state;
    byte_buffer short_form = encode_in_blocks(&set, 0);
    for (int i = 0; i < 2; i++) {
        ecgz_decoded *decoded = decode_test_stream(i ? &short_form : &stream, &salvage);
        assert_true(decoded->info->complete && !decoded->info->damaged);
        assert_same_samples(&set, decoded);
        ecgz_decoded_free(decoded);
    }
    buffer_free(&short_form);
}

static void a_changed_byte_costs_at_most_its_block(void **state)
{
    (void)state;
    for (size_t at = 0; at < stream.size; at++) {
        stream.data[at] ^= 0x55;
        byte_buffer damaged = copy_without(&stream, 0, 0);
        stream.data[at] ^= 0x55;
        assert_salvaged(&damaged, FRAMES, blocks_within(at, at + 1));
        buffer_free(&damaged);
    }
}

static void missing_bytes_cost_only_their_blocks(void **state)
{
    (void)state;
    size_t index = find_chunk(&stream, CHUNK_INDEX, 0).offset;
    for (size_t at = 0; at + 100 <= index; at++) {
        // Where the bytes on either side agree, it is not certain which are gone.
        if (stream.data[at] == stream.data[at + 100] ||
            (at > 0 && stream.data[at - 1] == stream.data[at + 99]))
            continue;
        byte_buffer damaged = copy_without(&stream, at, 100);
        assert_salvaged(&damaged, FRAMES, blocks_within(at, at + 100));
        buffer_free(&damaged);
    }
}

static void a_writer_killed_at_any_byte_leaves_its_whole_blocks(void **state)
{
    (void)state;
    chunk_place run = find_chunk(&stream, CHUNK_RUN, 0);
    for (byte_buffer cut = {.data = stream.data, .size = 1}; cut.size < stream.size; cut.size++) {
        size_t whole = BLOCKS - (size_t)__builtin_popcount(blocks_within(cut.size, SIZE_MAX));
        if (cut.size < run.offset + run.size)
            assert_unreadable(&cut, &salvage, ECGZ_ERROR_DAMAGED, "");
        else
            assert_salvaged(&cut, MIN(whole * BLOCK_FRAMES, FRAMES), 0);
    }
}

static void gaps_are_found_without_the_index(void **state)
{
    (void)state;
    byte_buffer damaged = copy_without(&stream, stream.size - 9, 9);
    for (size_t block = 0; block < 4; block += block == 0 ? 2 : 1)
        damaged.data[find_chunk(&stream, CHUNK_BLOCK, block).offset + 1] ^= 0x80;
    assert_salvaged(&damaged, FRAMES, 0xd);
    ecgz_decoder *decoder = open_salvaged(&damaged);
    assert_false(ecgz_decoder_info(decoder)->complete);
    assert_int_equal(ecgz_decoder_gap(decoder, 1)->frame_count, 2 * BLOCK_FRAMES);
    assert_null(ecgz_decoder_gap(decoder, 2));
    ecgz_decoder_free(decoder);
    buffer_free(&damaged);
}

static void a_stream_appended_after_a_kill_is_not_mixed_in(void **state)
{
    (void)state;
    test_signals other = test_ecg(3, 2 * FRAMES);
    byte_buffer later = encode_in_blocks(&other, 0.1);
    size_t killed_at = find_chunk(&stream, CHUNK_BLOCK, 2).offset + 20;
    byte_buffer both = copy_without(&stream, killed_at, stream.size - killed_at);
    buffer_put(&both, later.data, later.size);
    assert_salvaged(&both, 2 * BLOCK_FRAMES, 0);
    buffer_free(&both);
    buffer_free(&later);
    arena_free(&other.memory);
}

static void vital_side_data_survives_the_loss_of_one_copy(void **state)
{
    (void)state;
    byte_buffer damaged = {0};
    byte_buffer piece = {0};
    ecgz_error error;
    assert_ok(write_two_runs(&set, 0.1, &damaged, &error), error);
    damaged.data[find_chunk(&damaged, CHUNK_SIDE, 0).offset + 8] ^= 1;
    damaged.data[find_chunk(&damaged, CHUNK_SIDE, 1).offset + 8] ^= 1;
    ecgz_decoder *decoder = open_salvaged(&damaged);
    assert_null(ecgz_decoder_gap(decoder, 0));
    assert_ok(side_read(decoder, HEADER_STREAM, 0, &piece, &error), error);
    assert_memory_equal(piece.data, "header", 6);
    assert_failure(side_read(decoder, COMMENT_STREAM, 0, &piece, &error), &error,
                   ECGZ_ERROR_DAMAGED, "lost");
    assert_ok(side_read(decoder, COMMENT_STREAM, 1, &piece, &error), error);
    assert_memory_equal(piece.data, "second", 6);
    ecgz_decoder_free(decoder);
    buffer_free(&piece);
    buffer_free(&damaged);
}

static void a_run_with_no_description_left_does_not_cost_the_next(void **state)
{
    (void)state;
    byte_buffer damaged = {0};
    ecgz_error error;
    assert_ok(write_two_runs(&set, 0.1, &damaged, &error), error);
    damaged.data[find_chunk(&damaged, CHUNK_RUN, 0).offset + 8] ^= 1;
    damaged.size--;
    ecgz_decoder *decoder = open_salvaged(&damaged);
    assert_int_equal(ecgz_decoder_run(decoder, 0)->signal_count, 0);
    int32_t room[FRAMES];
    assert_ok(ecgz_decoder_read(decoder, 1, 0, FRAMES, (int32_t *[]){room}, NULL, &error), error);
    assert_memory_equal(room, set.samples[0], sizeof room);
    ecgz_decoder_free(decoder);
    buffer_free(&damaged);
}

static void what_cannot_be_salvaged_is_refused(void **state)
{
    (void)state;
    byte_buffer short_form = encode_in_blocks(&set, 0);
    short_form.data[short_form.size / 2] ^= 1;
    assert_unreadable(&short_form, &salvage, ECGZ_ERROR_DAMAGED, "nothing can be salvaged");
    memset(short_form.data, 'x', short_form.size);
    assert_unreadable(&short_form, &salvage, ECGZ_ERROR_FORMAT, "not an ecgz archive");
    buffer_free(&short_form);

    test_source pipe = {.stream = &stream, .in_order = true};
    ecgz_error error;
    ecgz_decoder *decoder;
    assert_failure(open_test_source(&pipe, &salvage, &decoder, &error), &error, ECGZ_ERROR_ARGUMENT,
                   "can seek");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_intact_stream_is_not_called_damaged),
        cmocka_unit_test(a_changed_byte_costs_at_most_its_block),
        cmocka_unit_test(missing_bytes_cost_only_their_blocks),
        cmocka_unit_test(a_writer_killed_at_any_byte_leaves_its_whole_blocks),
        cmocka_unit_test(gaps_are_found_without_the_index),
        cmocka_unit_test(a_stream_appended_after_a_kill_is_not_mixed_in),
        cmocka_unit_test(vital_side_data_survives_the_loss_of_one_copy),
        cmocka_unit_test(a_run_with_no_description_left_does_not_cost_the_next),
        cmocka_unit_test(what_cannot_be_salvaged_is_refused),
    };
    return cmocka_run_group_tests(tests, make_stream, free_stream);
}
