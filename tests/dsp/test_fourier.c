#include <math.h>

#include "base/numbers.h"
#include "base/random.h"
#include "dsp/circle.h"
#include "dsp/fft.h"
#include "support/testing.h"

static void circle_points_and_angles_agree_with_libm(void **state)
{
    (void)state;
    for (int i = -2000; i <= 2000; i++) {
        double turns = i * 0.000777;
        complex_number point = circle_point(turns);
        assert_true(hypot(point.re - cos(2 * PI * turns), point.im - sin(2 * PI * turns)) < 4e-15);
        assert_true(fabs(remainder(circle_turns(point) - turns, 1)) < 3e-6);
    }
}

static void grid_points_quantize_to_themselves(void **state)
{
    (void)state;
    random_source random = {1};
    for (int bits = 1; bits <= MAX_POLAR_BITS; bits++) {
        for (int i = 0; i < 200; i++) {
            polar_code code = {(uint16_t)random_below(&random, 1U << bits),
                               (uint16_t)(1 + random_below(&random, (1U << bits) - 1))};
            polar_code again = polar_quantize(polar_value(code, bits), bits);
            assert_memory_equal(&again, &code, sizeof code);
        }
    }
    assert_int_equal(polar_quantize((complex_number){0, 1e30}, 4).radius, 15);
}

static void the_analytic_spectrum_gives_back_samples_of_any_length(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 4, 5, 64, 171, 172, 293, 341, 342, 343, 600};
    double samples[600];
    complex_number spectrum[301];
    random_source random = {2};
    arena memory = {0};
    fft *plan = fft_new(&memory, COUNT_OF(samples));
    for (const size_t *count = counts; count < counts + COUNT_OF(counts); count++) {
        for (size_t n = 0; n < *count; n++)
            samples[n] = random_normal(&random);
        analytic_spectrum(plan, samples, *count, spectrum);
        for (size_t n = 0; n < *count; n++) {
            double sum = 0;
            for (size_t k = 0; k < analytic_bin_count(*count); k++)
                sum += complex_multiply(spectrum[k], circle_point((double)(k * n) / *count)).re;
            assert_true(fabs(sum - samples[n]) < 1e-5);
        }
    }
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(circle_points_and_angles_agree_with_libm),
        cmocka_unit_test(grid_points_quantize_to_themselves),
        cmocka_unit_test(the_analytic_spectrum_gives_back_samples_of_any_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
