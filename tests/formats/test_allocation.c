// Text and EDF with each allocation failing in turn.
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "formats/files.h"
#include "support/testing.h"

#include <ecgz/recording.h>

static char folder[] = "/tmp/ecgz-test-XXXXXX";
static const char *const NAMES[] = {"table.txt", "new.bdf", "new.csv", "a.ecgz"};

// UTF-16, with metadata, a clock, scaled numbers, a gap and a change of style.
static void write_table(void)
{
    byte_buffer text = {0};
    buffer_printf(&text, "Ward 7\ntime;ecg (mV);note\n");
    for (int i = 0; i < 40; i++)
        buffer_printf(&text,
                      i == 9    ? "0:00.%03d;;x\n"
                      : i == 20 ? "0:00.%03d;%e\n"
                                : "0:00.%03d;%.4f\n",
                      4 * i, i * i % 97 / 5.113);
    FILE *file = fopen("table.txt", "wb");
    assert_non_null(file);
    for (size_t i = 0; i < text.size; i++)
        fprintf(file, "%c%c", text.data[i], 0);
    fclose(file);
    buffer_free(&text);
}

// Compresses if the output is an archive.
static ecgz_status make(const char *input, const char *output, ecgz_error *error)
{
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    options.lossless = true;
    options.level = options.threads = 1;
    if (path_has_extension(output, ".ecgz"))
        return ecgz_compress_file(input, output, &options, NULL, NULL, error);
    return ecgz_decompress_file(input, output, NULL, NULL, error);
}

static void make_despite_failures(const char *input, const char *output)
{
    unlink(output);
    for (long successes = 0;; successes++) {
        ecgz_error error = {0};
        fail_allocation(successes);
        ecgz_status status = make(input, output, &error);
        bool failed = allocation_failed();
        if (status == ECGZ_OK && !failed)
            return;
        // A probe that has no memory lets the reader try, which may then succeed.
        if (status == ECGZ_OK)
            unlink(output);
        else if (status != ECGZ_ERROR_MEMORY || !failed || is_file(output))
            fail_msg("%s, allocation %ld: %s", output, successes, error.message);
    }
}

static void a_failed_allocation_is_reported_and_leaves_no_file(void **state)
{
    (void)state;
    write_table();
    make_despite_failures("table.txt", "a.ecgz");
    make_despite_failures("a.ecgz", "table.txt");
    make_despite_failures("a.ecgz", "new.bdf");
    make_despite_failures("new.bdf", "a.ecgz");
    make_despite_failures("a.ecgz", "new.bdf");
    make_despite_failures("a.ecgz", "new.csv");
}

static int enter_folder(void **state)
{
    (void)state;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

// Fails if a temporary file was left.
static int remove_folder(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        unlink(NAMES[i]);
    return rmdir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_failed_allocation_is_reported_and_leaves_no_file,
                                        enter_folder, remove_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
