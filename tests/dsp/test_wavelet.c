#include "support/testing.h"

#include <math.h>

#include "base/cpu.h"
#include "base/random.h"
#include "dsp/wavelet.h"

enum {
    LONGEST = 4200
};

static float signal[LONGEST], work[LONGEST], coefficients[LONGEST], restored[LONGEST];

static void fill_with_noise(void)
{
    random_source source = {7};
    for (size_t i = 0; i < LONGEST; i++)
        signal[i] = (float)random_normal(&source);
}

static void every_length_comes_back(void **state)
{
    (void)state;
    fill_with_noise();
    const vector_kernels *kernels = vector_kernels_for(machine_detect(1, ECGZ_SIMD_BEST).simd);
    for (size_t length = 1; length <= LONGEST; length++) {
        wavelet_bands bands = wavelet_bands_of(length, MAX_WAVELET_LEVELS);
        wavelet_forward(kernels, &bands, signal, work, coefficients);
        wavelet_inverse(kernels, &bands, coefficients, restored);
        float worst = 0;
        for (size_t i = 0; i < length; i++)
            worst = fmaxf(worst, fabsf(restored[i] - signal[i]));
        assert_true(worst < 1e-4);
    }
}

static void a_cubic_has_no_detail(void **state)
{
    (void)state;
    for (size_t i = 0; i < 64; i++)
        signal[i] = powf((float)i / 8 - 4, 3);
    wavelet_bands bands = wavelet_bands_of(64, 1);
    wavelet_forward(vector_kernels_for(ECGZ_SIMD_PORTABLE), &bands, signal, work, coefficients);
    for (size_t i = 34; i < 62; i++)
        assert_float_equal(coefficients[i], 0, 1e-4);
}

// Runs every kernel on the noise, leaving the outcome in `out`.
static void run_kernels(ecgz_simd simd, float out[LONGEST])
{
    const vector_kernels *kernels = vector_kernels_for(machine_detect(1, simd).simd);
    wavelet_bands bands = wavelet_bands_of(LONGEST, 9);
    wavelet_forward(kernels, &bands, signal, work, coefficients);
    kernels->add_scaled(coefficients, signal, kernels->dot(signal, signal + 3, 4096), 1001);
    kernels->add_filtered(coefficients, signal, signal + 50, 3003);
    wavelet_inverse(kernels, &bands, coefficients, out);
}

static void every_instruction_set_gives_the_same_bits(void **state)
{
    (void)state;
    static float plain[LONGEST];
    fill_with_noise();
    run_kernels(ECGZ_SIMD_PORTABLE, plain);
    for (ecgz_simd simd = ECGZ_SIMD_AVX2; simd <= ECGZ_SIMD_AVX512; simd++) {
        run_kernels(simd, restored);
        assert_memory_equal(plain, restored, sizeof plain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_length_comes_back),
        cmocka_unit_test(a_cubic_has_no_detail),
        cmocka_unit_test(every_instruction_set_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
