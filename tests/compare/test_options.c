// The comparer checks the size of its options, as the rest of the library does.
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <ecgz/ecgz.h>

#include "support/testing.h"

static char path[] = "/tmp/ecgz-test-XXXXXX";
static ecgz_file_options raw;

static int make_recording(void **state)
{
    (void)state;
    ecgz_file_options_init(&raw, sizeof raw);
    raw.raw_signals = 1;
    const int16_t samples[] = {1, 2, 3};
    int file = mkstemp(path);
    bool written = write(file, samples, sizeof samples) == sizeof samples;
    return close(file) == 0 && written ? 0 : -1;
}

static int remove_recording(void **state)
{
    (void)state;
    return unlink(path);
}

static void file_options_from_a_later_release_are_refused(void **state)
{
    (void)state;
    struct {
        ecgz_file_options known;
        size_t later;
    } options = {raw, 1};
    options.known.size = sizeof options;
    ecgz_comparer *comparer;
    assert_int_equal(ecgz_comparer_open(path, path, &options.known, &comparer, NULL),
                     ECGZ_ERROR_UNSUPPORTED);
}

static void options_without_a_size_or_out_of_range_are_refused(void **state)
{
    (void)state;
    ecgz_comparer *comparer;
    assert_int_equal(ecgz_comparer_open(path, path, &raw, &comparer, NULL), ECGZ_OK);
    ecgz_compare_options options = {.original_bits = 11};
    assert_int_equal(ecgz_comparer_measure(comparer, &options, NULL), ECGZ_ERROR_ARGUMENT);
    options.size = sizeof options;
    assert_int_equal(ecgz_comparer_measure(comparer, &options, NULL), ECGZ_OK);
    options.original_bits = -3;
    assert_int_equal(ecgz_comparer_measure(comparer, &options, NULL), ECGZ_ERROR_ARGUMENT);
    ecgz_comparer_free(comparer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(file_options_from_a_later_release_are_refused),
        cmocka_unit_test(options_without_a_size_or_out_of_range_are_refused),
    };
    return cmocka_run_group_tests(tests, make_recording, remove_recording);
}
