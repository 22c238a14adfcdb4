// Each kernel of each instruction set, against plain arithmetic and against the portable bits.
#include <math.h>

#include "base/cpu.h"
#include "base/numbers.h"
#include "base/random.h"
#include "dsp/rough.h"
#include "dsp/vector.h"
#include "support/testing.h"

enum {
    WHOLE = 12 * VECTOR_LANES,
    RAGGED = WHOLE - 5,
    ROOM = WHOLE + 2 * VECTOR_LANES,
};

typedef struct {
    float a[ROOM], b[ROOM];
    int32_t samples[ROOM];
} inputs;

typedef struct {
    float dot, log_energy, clipped_energy;
    float scaled[ROOM], added[ROOM], ramped[ROOM], filtered[ROOM], lags[VECTOR_LANES];
    int32_t rounded[ROOM], misses[ROOM], reach;
    int64_t squared_sum;
} results;

static const sample_limits LIMITS = {1000, -60, 70};

static inputs random_inputs(void)
{
    inputs made;
    random_source random = {7};
    for (size_t i = 0; i < ROOM; i++) {
        made.a[i] = (float)(30 * random_normal(&random));
        made.b[i] = (float)(30 * random_normal(&random));
        made.samples[i] = (int32_t)random_below(&random, 1 << 23);
    }
    return made;
}

static void run_kernels(ecgz_simd simd, const inputs *in, results *out)
{
    const vector_kernels *kernels = vector_kernels_for(machine_detect(1, simd).simd);
    memset(out, 0, sizeof *out);
    out->dot = kernels->dot(in->a, in->b, WHOLE);
    out->log_energy = kernels->log_energy(in->a, 0.25F, WHOLE);
    out->clipped_energy = kernels->clipped_energy(in->a, 400, 50, WHOLE);
    kernels->scale(out->scaled, in->a, 3, RAGGED);
    kernels->add_scaled(out->added, in->a, -2, RAGGED);
    kernels->add_ramped(out->ramped, in->a, 2, 0.5F, RAGGED);
    kernels->add_filtered(out->filtered, in->a, in->b, RAGGED);
    kernels->correlate(out->lags, in->a, in->b, RAGGED);
    kernels->round_sum(out->rounded, in->a, in->b, LIMITS, RAGGED);
    memcpy(out->misses, out->rounded, sizeof out->misses);
    out->reach = kernels->subtract(in->samples, out->misses, RAGGED);
    out->squared_sum = kernels->squared_sum(out->misses, RAGGED);
}

static double plain_dot(const float *a, const float *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)a[i] * b[i];
    return sum;
}

static void the_portable_kernels_do_plain_arithmetic(void **state)
{
    (void)state;
    inputs in = random_inputs();
    results out;
    run_kernels(ECGZ_SIMD_PORTABLE, &in, &out);
    double logs = 0;
    double clipped = 0;
    int64_t squares = 0;
    for (size_t i = 0; i < WHOLE; i++) {
        float a = in.a[i];
        logs += rough_log2(1 + 0.25F * a * a);
        clipped += a * a < 400 ? a * a : 50;
        float inside = i < RAGGED;
        assert_true(out.scaled[i] == inside * 3 * a && out.added[i] == inside * -2 * a);
        assert_true(out.ramped[i] == inside * (2 + 0.5F * (float)i) * a);
        assert_float_equal(out.filtered[i], inside * plain_dot(in.a + i, in.b, FILTER_TAPS), 0.01);
        int32_t rounded =
            LIMITS.offset + (int32_t)rintf(CLAMP(a + in.b[i], LIMITS.low, LIMITS.high));
        assert_int_equal(out.rounded[i], i < RAGGED ? rounded : 0);
        int64_t miss = i < RAGGED ? in.samples[i] - rounded : 0;
        assert_true(out.misses[i] == miss && out.reach >= miss);
        squares += miss * miss;
    }
    assert_float_equal(out.dot, plain_dot(in.a, in.b, WHOLE), 0.1);
    assert_float_equal(out.log_energy, logs, 0.01);
    assert_float_equal(out.clipped_energy, clipped, 0.1);
    assert_int_equal(out.squared_sum, squares);
    for (size_t lag = 0; lag < VECTOR_LANES; lag++)
        assert_float_equal(out.lags[lag], plain_dot(in.a + lag, in.b, RAGGED), 0.1);
}

static void every_instruction_set_gives_the_same_bits(void **state)
{
    (void)state;
    inputs in = random_inputs();
    results portable;
    results wider;
    run_kernels(ECGZ_SIMD_PORTABLE, &in, &portable);
    for (int simd = ECGZ_SIMD_AVX2; simd <= ECGZ_SIMD_AVX512; simd++) {
        run_kernels((ecgz_simd)simd, &in, &wider);
        assert_memory_equal(&wider, &portable, sizeof wider);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_portable_kernels_do_plain_arithmetic),
        cmocka_unit_test(every_instruction_set_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
