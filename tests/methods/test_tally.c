#include <math.h>

#include "base/cpu.h"
#include "base/random.h"
#include "methods/tally.h"
#include "support/testing.h"

enum {
    LONGEST = 200
};

static sample_tally tally_with(ecgz_simd simd, const int32_t *original, const int32_t *restored,
                               size_t count)
{
    const tally_kernels *kernels = tally_kernels_for(machine_detect(1, simd).simd);
    sample_tally tally = kernels->of_samples(original, count);
    kernels->set_error(&tally, original, restored, count);
    return tally;
}

static void every_instruction_set_gives_the_same_sums(void **state)
{
    (void)state;
    random_source source = {3};
    for (size_t count = 0; count < LONGEST; count++) {
        int32_t original[LONGEST], restored[LONGEST];
        for (size_t i = 0; i < count; i++) {
            original[i] = (int32_t)random_bits(&source) >> count % 31;
            restored[i] = (int32_t)random_bits(&source) >> count % 29;
        }
        sample_tally plain = tally_with(ECGZ_SIMD_PORTABLE, original, restored, count);
        sample_tally best = tally_with(ECGZ_SIMD_BEST, original, restored, count);
        assert_memory_equal(&plain, &best, sizeof plain);
    }
}

static void parts_merge_into_the_whole_even_far_from_zero(void **state)
{
    (void)state;
    const int32_t base = INT32_MAX - 9;
    const int32_t original[] = {base, base + 2, base + 4, base + 6, base + 8};
    const int32_t restored[] = {base + 1, base + 2, base + 4, base + 3, base + 8};
    sample_tally total = tally_with(ECGZ_SIMD_BEST, original, restored, 2);
    sample_tally rest = tally_with(ECGZ_SIMD_BEST, original + 2, restored + 2, 3);
    tally_merge(&total, &rest);
    assert_true(total.count == 5 && total.mean == base + 4 && fabs(total.spread - 40) < 1e-9);
    assert_true(total.squared_error == 10 && total.largest_error == 3);
    assert_true(total.least == base && total.most == base + 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_gives_the_same_sums),
        cmocka_unit_test(parts_merge_into_the_whole_even_far_from_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
