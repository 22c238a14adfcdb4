#include "support/testing.h"

#include <math.h>

#include "base/random.h"
#include "entropy/models.h"

// Codes a seeded mix of every kind of value; a decoder must give each one back.
static void code_mixture(range_coder *coder, uint64_t seed, int count)
{
    random_source source = {seed};
    number_model numbers = {0};
    bit_model tree[32] = {0};
    uint64_t mask = coder->decoding ? 0 : UINT64_MAX;
    for (int i = 0; i < count; i++) {
        uint64_t value = random_bits(&source);
        value >>= random_below(&source, 64);
        uint32_t one = 1 + random_below(&source, PROBABILITY_ONE - 1);
        assert_int_equal(code_bit(coder, one, value & mask & 1), value & 1);
        assert_int_equal(code_unsigned(coder, &numbers, value & mask), value);
        assert_int_equal(code_signed(coder, &numbers, (int64_t)(-value & mask)), -value);
        assert_int_equal(code_symbol(coder, tree, 5, value & mask & 31), value & 31);
        assert_int_equal(code_golomb(coder, i % 9, (value & mask) >> 2), value >> 2);
    }
}

static void every_kind_of_value_comes_back(void **state)
{
    (void)state;
    for (int count = 0; count < 300; count++) {
        byte_buffer bytes = {0};
        range_coder encoder = range_encoder(&bytes);
        code_mixture(&encoder, count, count);
        range_encoder_finish(&encoder);
        range_coder decoder = range_decoder(reader_over(bytes.data, bytes.size));
        code_mixture(&decoder, count, count);
        assert_int_equal(decoder.range, encoder.range);
        buffer_free(&bytes);
    }
}

static void a_biased_source_costs_close_to_its_entropy(void **state)
{
    (void)state;
    const int count = 100000;
    const double entropy = count * -(0.1 * log2(0.1) + 0.9 * log2(0.9));
    random_source source = {1};
    byte_buffer bytes = {0};
    range_coder coder = range_encoder(&bytes);
    bit_model model = {0};
    for (int i = 0; i < count; i++)
        code_flag(&coder, &model, random_uniform(&source) < 0.1);
    double counted = range_coder_bits(&coder);
    range_encoder_finish(&coder);
    assert_true(fabs(counted / entropy - 1) < 0.02);
    assert_true(fabs(8.0 * bytes.size - counted) <= 16);
    buffer_free(&bytes);
}

static void a_long_run_never_makes_a_bit_impossible(void **state)
{
    (void)state;
    for (int bit = 0; bit < 2; bit++) {
        bit_model model = {0};
        for (int i = 0; i < 100000; i++)
            bit_model_learn(&model, bit);
        assert_in_range(bit_model_one(&model), 1, PROBABILITY_ONE - 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_value_comes_back),
        cmocka_unit_test(a_biased_source_costs_close_to_its_entropy),
        cmocka_unit_test(a_long_run_never_makes_a_bit_impossible),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
