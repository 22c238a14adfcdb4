// The B-splines, Hermite functions and wavelets that the paper compares itself with.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "support/testing.h"
#include "varpro/bspline.h"
#include "varpro/filter_bank.h"
#include "varpro/hermite.h"

enum {
    LONGEST = 300,
    ORDERS = 32,
};

static double dot(const double *a, const double *b, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

// The paper's recursion, as printed.
static double recursive_bspline(const double *knots, int degree, double t)
{
    if (degree == 0)
        return knots[0] <= t && t < knots[1];
    double rise = knots[degree] - knots[0];
    double fall = knots[degree + 1] - knots[1];
    double value = 0;
    if (rise > 0)
        value += (t - knots[0]) / rise * recursive_bspline(knots, degree - 1, t);
    if (fall > 0)
        value += (knots[degree + 1] - t) / fall * recursive_bspline(knots + 1, degree - 1, t);
    return value;
}

static void bsplines_follow_the_recursion(void **state)
{
    (void)state;
    const double knots[] = {0, 0, 0, 0, 2, 3, 9, 10, 20, 20, 20, 20};
    for (int degree = 0; degree <= 3; degree++) {
        for (int span = 3; span < 8; span++) {
            double t = 0.7 * knots[span] + 0.3 * knots[span + 1];
            double values[4];
            bspline_values(knots + span, degree, t, values);
            for (int j = 0; j <= degree; j++)
                assert_true(fabs(values[j] -
                                 recursive_bspline(knots + span - degree + j, degree, t)) < 1e-14);
        }
    }
}

static void hermite_functions_match_their_formula(void **state)
{
    (void)state;
    const double dilation = 2.5;
    for (int t = -20; t <= 20; t++) {
        double x = t / dilation;
        double values[4];
        hermite_functions(t, dilation, 4, values);
        double expected =
            (8 * x * x * x - 12 * x) * exp(-x * x / 2) / sqrt(dilation * 8 * 6 * sqrt(PI));
        assert_true(fabs(values[3] - expected) < 1e-11);
    }
}

static void discrete_hermite_functions_tend_to_the_continuous(void **state)
{
    (void)state;
    double room[2 * LONGEST];
    hermite_series series = hermite_series_start(201, 8, room);
    for (int order = 1; order <= 7; order++)
        hermite_series_next(&series);
    for (int i = 0; i < 201; i++) {
        double values[8];
        hermite_functions(i - 100, 8, 8, values);
        assert_true(fabs(series.function[i] - values[7]) < 1e-9);
    }
}

static void discrete_hermite_functions_are_orthonormal(void **state)
{
    (void)state;
    static double functions[ORDERS][LONGEST];
    double room[2 * LONGEST];
    for (size_t length = 1; length < LONGEST; length += 1 + length / 40) {
        for (int dilation = 3; dilation < 100; dilation *= 3) {
            hermite_series series = hermite_series_start(length, dilation, room);
            for (size_t order = 0; order < MIN(length, ORDERS); order++) {
                if (order > 0)
                    hermite_series_next(&series);
                memcpy(functions[order], series.function, length * sizeof(double));
                for (size_t other = 0; other <= order; other++)
                    assert_true(fabs(dot(functions[order], functions[other], length) -
                                     (other == order)) < 1e-6);
            }
        }
    }
}

static filter_bank bank_at(double first, double second)
{
    return filter_bank_from_angles(cos(first), sin(first), cos(second), sin(second));
}

static void the_papers_angles_give_db3(void **state)
{
    (void)state;
    const double db3[] = {0.33267, 0.80689, 0.45988, -0.13501, -0.08544, 0.03523};
    filter_bank bank = bank_at(1.3598, -0.7821);
    for (int k = 0; k < BANK_TAPS; k++)
        assert_true(fabs(bank.low[k] - db3[k]) < 1e-4);
}

static void packets_keep_energy_and_invert_at_any_length_and_angles(void **state)
{
    (void)state;
    random_source random = {1};
    double signal[LONGEST], values[LONGEST], room[LONGEST];
    for (size_t length = 1; length < LONGEST; length++) {
        double first = 2 * PI * random_uniform(&random);
        filter_bank bank = bank_at(first, 2 * PI * random_uniform(&random));
        packet_tree tree = wavelet_tree();
        for (int node = 2; node < PACKET_NODES && length % 3; node++)
            tree.split[node] = random_below(&random, 4) > 0;
        for (size_t i = 0; i < length; i++)
            values[i] = signal[i] = random_normal(&random);
        packet_analyse(&bank, &tree, values, length, room);
        assert_true(length == 1 || values[0] != signal[0]);
        assert_true(fabs(dot(values, values, length) - dot(signal, signal, length)) < 1e-10);
        packet_synthesize(&bank, &tree, values, length, room);
        for (size_t i = 0; i < length; i++)
            assert_true(fabs(values[i] - signal[i]) < 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bsplines_follow_the_recursion),
        cmocka_unit_test(hermite_functions_match_their_formula),
        cmocka_unit_test(discrete_hermite_functions_tend_to_the_continuous),
        cmocka_unit_test(discrete_hermite_functions_are_orthonormal),
        cmocka_unit_test(the_papers_angles_give_db3),
        cmocka_unit_test(packets_keep_energy_and_invert_at_any_length_and_angles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
