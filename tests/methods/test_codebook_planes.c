// The trellis quantizer and the two coders of its values.
#include <math.h>

#include "base/cpu.h"
#include "base/random.h"
#include "methods/codebook/plane/plane_coder.h"
#include "methods/codebook/plane/quantizer.h"
#include "support/testing.h"

enum {
    LEVELS = 5,
    BEAT_SAMPLES = 290,
    MOST_BEATS = 128,
};

typedef struct {
    size_t length;
    double spread; // In steps.
    double share;  // Of the coefficients that are not zero.
    int trellis_index;
    size_t quick_from;
    ecgz_simd simd;
} trial;

typedef struct {
    plane values;
    double mean_square; // Of the error.
    byte_buffer bytes;
} outcome;

static void code(const trial *given, range_coder *range, plane *values, arena *memory)
{
    int32_t times[MOST_BEATS];
    uint8_t classes[MOST_BEATS];
    size_t count = MIN(given->length / BEAT_SAMPLES, MOST_BEATS);
    for (size_t i = 0; i < count; i++) {
        times[i] = (int32_t)(i * BEAT_SAMPLES * SUBSAMPLES + i * i);
        classes[i] = i % 5 == 0;
    }
    plane_coder *coder = arena_alloc(memory, 1, sizeof *coder);
    assert_non_null(coder);
    plane_coder_init(coder, given->quick_from, &TRELLISES[given->trellis_index], given->simd);
    code_plane(range, coder, &(plane_hints){PLANE_RESIDUAL, 360, {times, classes, count}, NULL},
               values);
}

// Quantizes Gaussian noise at a step of 1, codes it, and checks that it comes back.
static outcome run(trial given, arena *memory)
{
    given.simd = machine_detect(1, given.simd).simd;
    outcome result = {0};
    plane decoded;
    float *coefficients = arena_alloc(memory, given.length, sizeof *coefficients);
    quantizer_tools tools = {&TRELLISES[given.trellis_index], given.simd,
                             arena_alloc(memory, 1, sizeof(viterbi_space))};
    plane_init(&result.values, given.length, LEVELS, memory);
    plane_init(&decoded, given.length, LEVELS, memory);
    assert_false(memory->failed);
    random_source random = {given.length};
    for (size_t i = 0; i < given.length; i++)
        if (random_uniform(&random) < given.share)
            coefficients[i] = (float)(given.spread * random_normal(&random));
    assert_true(quantize(&tools, coefficients, 1, &result.values));

    range_coder range = range_encoder(&result.bytes);
    code(&given, &range, &result.values, memory);
    range_encoder_finish(&range);
    range = range_decoder(reader_over(result.bytes.data, result.bytes.size));
    code(&given, &range, &decoded, memory);
    for (size_t i = 0; i < given.length; i++) {
        assert_true(decoded.values[i] == result.values.values[i]);
        result.mean_square += pow(coefficients[i] - decoded.values[i], 2) / (double)given.length;
    }
    return result;
}

static void planes_of_every_kind_come_back(void **state)
{
    (void)state;
    static const size_t LENGTHS[] = {1, 2, 7, 33, 1025, 9001};
    static const double SPREADS[] = {0.2, 3, 500, 1e8};
    static const double SHARES[] = {1, 0.03, 0.0005};
    int turn = 0;
    for (size_t l = 0; l < COUNT_OF(LENGTHS); l++)
        for (size_t s = 0; s < COUNT_OF(SPREADS); s++)
            for (size_t i = 0; i < 2 * COUNT_OF(SHARES); i++) {
                arena memory = {0};
                outcome result =
                    run((trial){LENGTHS[l], SPREADS[s], SHARES[i / 2], turn++ / 2 % TRELLIS_COUNT,
                                i % 2 ? 1 : SIZE_MAX, ECGZ_SIMD_BEST},
                        &memory);
                buffer_free(&result.bytes);
                arena_free(&memory);
            }
}

// A scalar quantizer with perfect entropy coding is a quarter of a bit from the bound.
static void noise_comes_near_the_rate_distortion_bound(void **state)
{
    (void)state;
    const double spread = 6;
    for (int quick = 0; quick < 2; quick++) {
        arena memory = {0};
        trial given = {30000, spread, 1, TRELLIS_COUNT - 1, quick ? 1 : SIZE_MAX, ECGZ_SIMD_BEST};
        outcome result = run(given, &memory);
        double bits = 8 * (double)result.bytes.size / (double)given.length;
        double bound = log2(spread * spread / result.mean_square) / 2;
        assert_true(bits > bound && bits < bound + 0.15);
        assert_float_equal(result.mean_square, WATER_LEVEL, 0.03);
        buffer_free(&result.bytes);
        arena_free(&memory);
    }
}

static void rounding_leaves_about_the_error_of_a_search(void **state)
{
    (void)state;
    arena memory = {0};
    outcome result = run((trial){30000, 6, 1, 0, 1, ECGZ_SIMD_BEST}, &memory);
    float step = step_with(&TRELLISES[0], 1);
    assert_float_equal(result.mean_square * step * step, WATER_LEVEL, 0.04);
    buffer_free(&result.bytes);
    arena_free(&memory);
}

static void every_instruction_set_gives_the_same_bytes(void **state)
{
    (void)state;
    for (int index = 0; index < TRELLIS_COUNT; index++) {
        arena memory = {0};
        outcome portable = run((trial){5000, 4, 0.4, index, SIZE_MAX, ECGZ_SIMD_PORTABLE}, &memory);
        for (int simd = ECGZ_SIMD_AVX2; simd <= ECGZ_SIMD_AVX512; simd++) {
            outcome wider = run((trial){5000, 4, 0.4, index, SIZE_MAX, (ecgz_simd)simd}, &memory);
            assert_int_equal(wider.bytes.size, portable.bytes.size);
            assert_memory_equal(wider.bytes.data, portable.bytes.data, wider.bytes.size);
            buffer_free(&wider.bytes);
        }
        buffer_free(&portable.bytes);
        arena_free(&memory);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_of_every_kind_come_back),
        cmocka_unit_test(noise_comes_near_the_rate_distortion_bound),
        cmocka_unit_test(rounding_leaves_about_the_error_of_a_search),
        cmocka_unit_test(every_instruction_set_gives_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
