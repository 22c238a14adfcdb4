// The pull decoder and its ranges.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/random.h"
#include "support/streams.h"

enum {
    FRAMES = 2401, // The last is part filled.
    BLOCK_FRAMES = 120,
    SIGNALS = 3,
    UNTOUCHED = 0x5a5a5a5a,
};

// Three samples a frame, one, and three of a signal that ends early.
static const size_t WIDTHS[SIGNALS] = {3, 1, 3};
static test_signals set;
static byte_buffer stream;

static int make_stream(void **state)
{
    (void)state;
    set = test_ecg(SIGNALS, 3 * FRAMES - 2);
    set.signals[1].rate = 120;
    set.counts[1] = FRAMES - 1;
    set.counts[2] = 4000;
    stream = encode_in_blocks(&set, 1);
    return 0;
}

static int free_stream(void **state)
{
    (void)state;
    buffer_free(&stream);
    arena_free(&set.memory);
    return 0;
}

static ecgz_decoder *open_decoder(test_source *source, int threads)
{
    ecgz_decode_options options = default_decode_options();
    options.threads = threads;
    ecgz_error error;
    ecgz_decoder *decoder;
    assert_ok(open_test_source(source, &options, &decoder, &error), error);
    return decoder;
}

// `left_out` is a signal, or SIGNALS for none.
static void assert_range(ecgz_decoder *decoder, size_t first, size_t end, size_t left_out)
{
    static int32_t room[SIGNALS][3 * FRAMES + 1];
    memset(room, UNTOUCHED & 0xff, sizeof room);
    int32_t *samples[SIGNALS + 1] = {room[0], room[1], room[2]};
    samples[left_out] = NULL;
    uint64_t counts[SIGNALS];
    ecgz_error error;
    assert_ok(ecgz_decoder_read(decoder, 0, first, end, samples, counts, &error), error);
    for (size_t i = 0; i < SIGNALS; i++) {
        size_t start = MIN(first * WIDTHS[i], set.counts[i]);
        size_t stop = MIN(MAX(first, end) * WIDTHS[i], set.counts[i]);
        assert_int_equal(counts[i], i == left_out ? 0 : stop - start);
        assert_memory_equal(room[i], set.samples[i] + start, counts[i] * sizeof(int32_t));
        assert_int_equal(room[i][counts[i]], UNTOUCHED);
    }
}

static void any_range_is_that_part_of_the_whole(void **state)
{
    (void)state;
    random_source random = {2};
    for (int threads = 1; threads <= 3; threads += 2) {
        test_source file = {.stream = &stream};
        ecgz_decoder *decoder = open_decoder(&file, threads);
        for (int turn = 0; turn < 150; turn++) {
            size_t unit = turn % 3 == 0 ? BLOCK_FRAMES : 1;
            size_t first = random_below(&random, FRAMES + 200) / unit * unit;
            size_t end = (first + random_below(&random, 600)) / unit * unit;
            assert_range(decoder, first, end, random_below(&random, SIGNALS + 1));
        }
        assert_range(decoder, 700, 300, SIGNALS);
        assert_range(decoder, 0, FRAMES, SIGNALS);
        ecgz_decoder_free(decoder);
    }
}

static void a_range_reads_only_its_blocks(void **state)
{
    (void)state;
    test_source file = {.stream = &stream};
    ecgz_decoder *decoder = open_decoder(&file, 4);
    size_t opening =
        find_chunk(&stream, CHUNK_RUN, 0).size + find_chunk(&stream, CHUNK_INDEX, 0).size;
    assert_in_range(file.bytes_read, opening, opening + 16);
    file.bytes_read = 0;
    assert_range(decoder, 7 * BLOCK_FRAMES + 5, 9 * BLOCK_FRAMES, SIGNALS);
    assert_int_equal(file.bytes_read, find_chunk(&stream, CHUNK_BLOCK, 7).size +
                                          find_chunk(&stream, CHUNK_BLOCK, 8).size);
    ecgz_decoder_free(decoder);
}

static void assert_pieces_make_the_whole(ecgz_decoder *decoder)
{
    uint64_t frames = 0;
    size_t counts[SIGNALS] = {0};
    for (;;) {
        ecgz_error error;
        const ecgz_piece *piece;
        assert_ok(ecgz_decoder_next(decoder, &piece, &error), error);
        if (!piece)
            break;
        assert_int_equal(piece->first_frame, frames);
        frames += piece->frame_count;
        for (size_t i = 0; i < SIGNALS; i++) {
            assert_memory_equal(piece->samples[i], set.samples[i] + counts[i],
                                piece->counts[i] * sizeof(int32_t));
            counts[i] += piece->counts[i];
        }
    }
    assert_int_equal(frames, FRAMES);
    assert_true(ecgz_decoder_info(decoder)->complete);
    assert_int_equal(ecgz_decoder_info(decoder)->byte_count, stream.size);
    for (size_t i = 0; i < SIGNALS; i++) {
        assert_int_equal(counts[i], set.counts[i]);
        assert_int_equal(ecgz_decoder_run(decoder, 0)->sample_counts[i], set.counts[i]);
    }
    ecgz_decoder_free(decoder);
}

static void pieces_make_the_whole_from_a_file_or_a_pipe(void **state)
{
    (void)state;
    test_source file = {.stream = &stream};
    test_source pipe = {.stream = &stream, .in_order = true};
    assert_pieces_make_the_whole(open_decoder(&file, 2));
    assert_pieces_make_the_whole(open_decoder(&pipe, 2));
}

static void a_pipe_only_moves_forward(void **state)
{
    (void)state;
    test_source pipe = {.stream = &stream, .in_order = true};
    ecgz_decoder *decoder = open_decoder(&pipe, 1);
    assert_range(decoder, 130, 250, SIGNALS);
    assert_range(decoder, 250, 260, SIGNALS);
    assert_range(decoder, 1000, 1450, 1);
    chunk_place last = find_chunk(&stream, CHUNK_BLOCK, 1449 / BLOCK_FRAMES);
    assert_int_equal(pipe.position, last.offset + last.size);
    ecgz_error error;
    const ecgz_piece *piece;
    assert_ok(ecgz_decoder_select(decoder, 0, 0, 10, &error), error);
    assert_failure(ecgz_decoder_next(decoder, &piece, &error), &error, ECGZ_ERROR_ARGUMENT,
                   "only moves forward");
    assert_range(decoder, 2000, 5000, SIGNALS);
    assert_failure(ecgz_decoder_select(decoder, 1, 0, 10, &error), &error, ECGZ_ERROR_ARGUMENT,
                   "no run 1");
    ecgz_decoder_free(decoder);
}

static void a_file_opens_by_its_path_which_starts_each_message(void **state)
{
    (void)state;
    char path[] = "/tmp/ecgz-test-XXXXXX";
    int descriptor = mkstemp(path);
    assert_int_equal(write(descriptor, stream.data, stream.size), stream.size);
    ecgz_error error;
    ecgz_decoder *decoder;
    assert_ok(ecgz_decoder_open_file(path, NULL, &decoder, &error), error);
    assert_pieces_make_the_whole(decoder);

    assert_int_equal(ftruncate(descriptor, 100), 0);
    assert_failure(ecgz_decoder_open_file(path, NULL, &decoder, &error), &error, ECGZ_ERROR_DAMAGED,
                   "cut off");
    assert_memory_equal(error.message, path, strlen(path));
    close(descriptor);
    remove(path);
    assert_failure(ecgz_decoder_open_file(path, NULL, &decoder, &error), &error, ECGZ_ERROR_IO,
                   "No such file");
    assert_null(decoder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_range_is_that_part_of_the_whole),
        cmocka_unit_test(a_range_reads_only_its_blocks),
        cmocka_unit_test(pieces_make_the_whole_from_a_file_or_a_pipe),
        cmocka_unit_test(a_pipe_only_moves_forward),
        cmocka_unit_test(a_file_opens_by_its_path_which_starts_each_message),
    };
    return cmocka_run_group_tests(tests, make_stream, free_stream);
}
