// Fitting a whole signal, segment by segment.
#include <ecgz/fit.h>

#include "support/testing.h"

typedef struct {
    size_t count;
    size_t end;
    size_t stop_after;
} visits;

static bool note_visit(void *context, const ecgz_segment *segment)
{
    visits *seen = context;
    assert_int_equal(segment->first, seen->end);
    assert_non_null(segment->fit);
    seen->end += segment->count;
    return ++seen->count != seen->stop_after;
}

static const ecgz_system SPLINES = {
    .size = sizeof SPLINES, .kind = ECGZ_SYSTEM_BSPLINE, .orders = "5"};

static ecgz_status fit_windows(const ecgz_system *system, const ecgz_signal *signal, size_t count,
                               visits *seen)
{
    static const int32_t samples[100] = {[10] = 5, [50] = -7, [95] = 3};
    ecgz_segment_options cutting = {.size = sizeof cutting,
                                    .cut = ECGZ_CUT_WINDOWS,
                                    .window = 30,
                                    .visit = note_visit,
                                    .context = seen};
    return ecgz_fit_segments(system, signal, samples, count, &cutting, NULL, NULL);
}

static void windows_come_in_order_until_the_visitor_stops_them(void **state)
{
    (void)state;
    const ecgz_signal signal = {.size = sizeof signal};
    visits seen = {0};
    assert_int_equal(fit_windows(&SPLINES, &signal, 100, &seen), ECGZ_OK);
    assert_true(seen.count == 4 && seen.end == 100);
    seen = (visits){.stop_after = 2};
    assert_int_equal(fit_windows(&SPLINES, &signal, 100, &seen), ECGZ_ERROR_CANCELLED);
    assert_int_equal(seen.count, 2);
}

static void bad_arguments_are_refused_even_with_nothing_to_fit(void **state)
{
    (void)state;
    const ecgz_signal signal = {.size = sizeof signal};
    ecgz_system misspelt = SPLINES;
    misspelt.orders = "five";
    visits seen = {0};
    assert_int_equal(fit_windows(&SPLINES, &signal, 0, &seen), ECGZ_OK);
    assert_int_equal(fit_windows(&misspelt, &signal, 0, &seen), ECGZ_ERROR_ARGUMENT);
    assert_int_equal(fit_windows(&SPLINES, &(ecgz_signal){0}, 0, &seen), ECGZ_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(windows_come_in_order_until_the_visitor_stops_them),
        cmocka_unit_test(bad_arguments_are_refused_even_with_nothing_to_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
