// Whatever goes wrong, no file is harmed and none is left half made.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archive/manifest.h"
#include "archive/side_stream.h"
#include "base/numbers.h"
#include "support/testing.h"

static char root[] = "/tmp/ecgz-test-XXXXXX";
static ecgz_options lossless;
static ecgz_file_options forced;

static void put_file(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(data, 1, size, file), size);
    fclose(file);
}

#define PUT_TEXT(path, literal) put_file(path, literal, sizeof(literal) - 1)
#define ASSERT_HOLDS(path, literal) assert_bytes(path, literal, sizeof(literal) - 1)

static byte_buffer content_of(const char *path)
{
    input_list opened = {0};
    input_file *file = NULL;
    byte_buffer content = {0};
    assert_int_equal(input_open(&opened, path, &file, NULL), ECGZ_OK);
    assert_int_equal(input_append(file, 0, file->size, &content, NULL), ECGZ_OK);
    input_list_free(&opened);
    return content;
}

static void assert_bytes(const char *path, const char *text, size_t size)
{
    byte_buffer content = content_of(path);
    assert_int_equal(content.size, size);
    assert_memory_equal(content.data, text, content.size);
    buffer_free(&content);
}

// Counts the entries of a folder, and with `removes` removes them and all below.
// NOLINTNEXTLINE(misc-no-recursion)
static size_t sweep(const char *folder, bool removes)
{
    arena memory = {0};
    path_list entries = {0};
    folder_list(&memory, folder, "", &entries, NULL);
    for (size_t i = 0; removes && i < entries.count; i++) {
        if (unlink(entries.paths[i]) != 0) {
            sweep(entries.paths[i], true);
            rmdir(entries.paths[i]);
        }
    }
    arena_free(&memory);
    return entries.count;
}

// A record of two segments that share a file, with a gap and an annotation file.
static int make_record(void **state)
{
    (void)state;
    sweep(root, true);
    assert_int_equal(mkdir("in", 0777) | mkdir("out", 0777), 0);
    PUT_TEXT("in/r.hea", "r/3 2 100 12 10:00:00\na 5\n~ 2\nb 5\n# a note\n");
    PUT_TEXT("in/a.hea", "a 2 100 5\ns.dat 212 200 12 0 0 0 0 I\ns.dat 212:1 200 12 0 0 0 0 II\n");
    PUT_TEXT("in/b.hea", "b 2 100 5\ns.dat 212 100 12 0 0 0 0 I\ns.dat 212 100 12 0 0 0 0 II\n");
    PUT_TEXT("in/s.dat", "fifteen\0bytes\0\0");
    PUT_TEXT("in/r.atr", "\x64\x04\0\0");
    return ecgz_compress_file("in/r", "r.ecgz", &lossless, &forced, NULL, NULL);
}

static ecgz_status call_compress(ecgz_result **result, ecgz_error *error)
{
    return ecgz_compress_file("in/r", "out/old", &lossless, &forced, result, error);
}

static ecgz_status call_compress_part(ecgz_result **result, ecgz_error *error)
{
    ecgz_file_options options = forced;
    options.signals = "II";
    return ecgz_compress_file("in/s.dat", "out/old", &lossless, &options, result, error);
}

static ecgz_status call_restore(ecgz_result **result, ecgz_error *error)
{
    return ecgz_decompress_file("r.ecgz", "out", &forced, result, error);
}

static ecgz_status call_convert(ecgz_result **result, ecgz_error *error)
{
    return ecgz_decompress_file("r.ecgz", "out/new.hea", &forced, result, error);
}

static ecgz_status call_test(ecgz_result **result, ecgz_error *error)
{
    return ecgz_test_file("r.ecgz", &forced, result, error);
}

static ecgz_status call_list(ecgz_result **result, ecgz_error *error)
{
    (void)result;
    ecgz_listing *listing = NULL;
    ecgz_status status = ecgz_list_recordings("in", &forced, &listing, error);
    assert_true(status != ECGZ_OK || listing->count == 1);
    ecgz_listing_free(listing);
    return status;
}

static ecgz_status call_read_twice(ecgz_result **result, ecgz_error *error)
{
    (void)result;
    ecgz_reader *reader = NULL;
    ecgz_status status = ecgz_reader_open("in/r", &forced, &reader, error);
    for (int pass = 0; pass < 2 && status == ECGZ_OK; pass++) {
        const ecgz_piece *piece = NULL;
        status = ecgz_reader_select(reader, 8 - 8 * (uint64_t)pass, ECGZ_UNKNOWN, error);
        if (status == ECGZ_OK)
            status = ecgz_reader_next(reader, &piece, error);
        assert_true(status != ECGZ_OK || piece->samples[0][0] == (pass ? -0x69a : 2 * 0x574));
    }
    ecgz_reader_free(reader);
    return status;
}

static void a_failed_allocation_leaves_the_earlier_output(void **state)
{
    (void)state;
    ecgz_status (*const calls[])(ecgz_result **, ecgz_error *) = {
        call_compress, call_compress_part, call_restore,   call_convert,
        call_test,     call_list,          call_read_twice};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        sweep("out", true);
        PUT_TEXT("out/old", "earlier");
        long successes = 0;
        for (bool failed = true; failed; successes++) {
            ecgz_result *result = NULL;
            ecgz_error error = {0};
            fail_allocation(successes);
            ecgz_status status = calls[i](&result, &error);
            failed = allocation_failed();
            if (status != (failed ? ECGZ_ERROR_MEMORY : ECGZ_OK))
                fail_msg("call %zu, allocation %ld: %d %s", i, successes, status, error.message);
            if (failed) {
                assert_null(result);
                assert_int_equal(sweep("out", false), 1);
                ASSERT_HOLDS("out/old", "earlier");
            }
            ecgz_result_free(result);
        }
        assert_true(successes > 10);
    }
}

static void every_changed_or_missing_byte_stops_restoring(void **state)
{
    (void)state;
    byte_buffer good = content_of("r.ecgz");
    for (size_t i = 0; i < good.size; i++) {
        good.data[i] ^= 0x04;
        put_file("bad.ecgz", good.data, good.size);
        good.data[i] ^= 0x04;
        assert_int_not_equal(ecgz_decompress_file("bad.ecgz", "out", &forced, NULL, NULL), ECGZ_OK);
        put_file("bad.ecgz", good.data, i);
        assert_int_not_equal(ecgz_decompress_file("bad.ecgz", "out", &forced, NULL, NULL), ECGZ_OK);
        assert_int_equal(sweep("out", false), 0);
    }
    buffer_free(&good);
}

static ecgz_status append(void *context, const void *data, size_t size, ecgz_error *error)
{
    (void)error;
    buffer_put(context, data, size);
    return ECGZ_OK;
}

// Restores into "out" an archive of a record without signals, with an annotation file of this name.
static ecgz_status restore_named(const char *main_name, const char *annotation)
{
    enum {
        ENTRY_WITH_WHOLE_NAME = 3
    };
    byte_buffer stream = {0};
    byte_buffer side = {0};
    buffer_printf(&side, "%c%c%s\1x", ENTRY_WITH_WHOLE_NAME, (int)strlen(annotation), annotation);
    manifest contents = {ECGZ_FILE_WFDB, main_name, .head = reader_over("r 0\n", 4)};
    container_writer *writer = NULL;
    assert_int_equal(writer_open(NULL, append, &stream, &writer, NULL), ECGZ_OK);
    assert_int_equal(manifest_write(writer, &contents, NULL), ECGZ_OK);
    assert_int_equal(side_stream_write(writer, &side, true, NULL), ECGZ_OK);
    assert_int_equal(writer_finish(writer, NULL), ECGZ_OK);
    put_file("named.ecgz", stream.data, stream.size);
    writer_free(writer);
    buffer_free(&stream);
    buffer_free(&side);
    return ecgz_decompress_file("named.ecgz", "out", &forced, NULL, NULL);
}

static void names_cannot_lead_out_of_the_folder(void **state)
{
    (void)state;
    char absolute[sizeof root + sizeof "/in/r.atr"];
    snprintf(absolute, sizeof absolute, "%s/in/s.dat", root);
    assert_int_equal(symlink("../in", "out/link") | symlink("../in/s.dat", "out/file"), 0);
    const char *const names[] = {"../in/s.dat", "a/../../in/s.dat", absolute, "link/s.dat", ""};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_not_equal(restore_named("r.hea", names[i]), ECGZ_OK);
    assert_int_not_equal(restore_named("..", "r.atr"), ECGZ_OK);
    assert_int_equal(sweep("out", false), 2);

    assert_int_equal(restore_named("r.hea", "file"), ECGZ_OK);
    ASSERT_HOLDS("out/file", "x");
    ASSERT_HOLDS("in/s.dat", "fifteen\0bytes\0\0");
}

static void only_force_replaces_a_file_and_never_an_input(void **state)
{
    (void)state;
    PUT_TEXT("out/s.dat", "another");
    assert_int_equal(ecgz_decompress_file("r.ecgz", "out", NULL, NULL, NULL), ECGZ_ERROR_EXISTS);
    assert_int_equal(sweep("out", false), 1);
    ASSERT_HOLDS("out/s.dat", "another");
    assert_int_equal(call_restore(NULL, NULL), ECGZ_OK);
    ASSERT_HOLDS("out/s.dat", "fifteen\0bytes\0\0");

    const char *const inputs[] = {"in/r.hea", "in/s.dat", "in/r.atr"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        assert_int_not_equal(ecgz_compress_file("in/r", inputs[i], NULL, &forced, NULL, NULL),
                             ECGZ_OK);
    ASSERT_HOLDS("in/s.dat", "fifteen\0bytes\0\0");
    ASSERT_HOLDS("in/r.atr", "\x64\x04\0\0");
}

static bool refuse(void *context, uint64_t done, uint64_t total)
{
    (void)context;
    return done > total;
}

static void cancelling_leaves_nothing(void **state)
{
    (void)state;
    ecgz_file_options options = forced;
    options.progress = refuse;
    assert_int_equal(ecgz_compress_folder("in", "out", NULL, &options, NULL, NULL, NULL),
                     ECGZ_ERROR_CANCELLED);
    assert_int_equal(ecgz_decompress_file("r.ecgz", "out", &options, NULL, NULL),
                     ECGZ_ERROR_CANCELLED);
    assert_int_equal(ecgz_test_file("r.ecgz", &options, NULL, NULL), ECGZ_ERROR_CANCELLED);
    assert_int_equal(sweep("out", false), 0);
}

static void private_files_stay_private(void **state)
{
    (void)state;
    assert_int_equal(chmod("in/s.dat", 0600), 0);
    assert_int_equal(ecgz_compress_file("in/r", "r.ecgz", NULL, &forced, NULL, NULL), ECGZ_OK);
    assert_int_equal(call_restore(NULL, NULL), ECGZ_OK);
    struct stat facts;
    assert_int_equal(stat("out/r.hea", &facts), 0);
    assert_int_equal(facts.st_mode & 0777, 0600);
}

static void samples_from_memory_are_padded_only_in_files(void **state)
{
    (void)state;
    const int32_t *const samples[] = {(const int32_t[]){1, 2, 3}, (const int32_t[]){4}};
    const uint64_t counts[] = {3, 1};
    ecgz_signal signals[2];
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        ecgz_signal_init(&signals[i], sizeof *signals);
        signals[i].rate = 100;
    }
    void *data = NULL;
    size_t size = 0;
    assert_int_equal(ecgz_encode(signals, 2, samples, counts, &lossless, &data, &size, NULL),
                     ECGZ_OK);
    put_file("m.ecgz", data, size);
    ecgz_free(data);
    assert_int_equal(ecgz_decompress_file("m.ecgz", "out", NULL, NULL, NULL), ECGZ_OK);
    ASSERT_HOLDS("out/m.dat", "\1\0\4\0\2\0\0\x80\3\0\0\x80");

    ecgz_reader *reader = NULL;
    const ecgz_piece *piece = NULL;
    assert_int_equal(ecgz_reader_open("m.ecgz", NULL, &reader, NULL), ECGZ_OK);
    assert_int_equal(ecgz_reader_next(reader, &piece, NULL), ECGZ_OK);
    assert_int_equal(piece->counts[0], counts[0]);
    assert_int_equal(piece->counts[1], counts[1]);
    ecgz_reader_free(reader);
}

int main(void)
{
    if (!mkdtemp(root) || chdir(root) != 0)
        return EXIT_FAILURE;
    ecgz_options_init(&lossless, sizeof lossless);
    ecgz_file_options_init(&forced, sizeof forced);
    lossless.lossless = forced.force = true;
    lossless.block_seconds = 0.04;
    lossless.level = lossless.threads = forced.threads = 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_failed_allocation_leaves_the_earlier_output, make_record),
        cmocka_unit_test_setup(every_changed_or_missing_byte_stops_restoring, make_record),
        cmocka_unit_test_setup(names_cannot_lead_out_of_the_folder, make_record),
        cmocka_unit_test_setup(only_force_replaces_a_file_and_never_an_input, make_record),
        cmocka_unit_test_setup(cancelling_leaves_nothing, make_record),
        cmocka_unit_test_setup(private_files_stay_private, make_record),
        cmocka_unit_test_setup(samples_from_memory_are_padded_only_in_files, make_record),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    sweep(root, true);
    rmdir(root);
    return failures;
}
