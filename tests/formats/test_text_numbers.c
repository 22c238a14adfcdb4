// Decimals, cells and series: the parts of the text format that must be exact.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "base/random.h"
#include "formats/encoding.h"
#include "formats/text/series.h"
#include "formats/text/style.h"
#include "support/testing.h"

enum {
    TRIALS = 20000
};

static double random_real(random_source *random)
{
    return (random_uniform(random) - 0.5) * pow(10, (int)random_below(random, 12) - 6);
}

static decimal parsed(const char *text)
{
    decimal value;
    cell_style style;
    assert_true(parse_cell(span_of(text), '.', &value, &style));
    value.negative &= value.digits > 0;
    return value;
}

static void doubles_are_rounded_as_printf_does(void **state)
{
    (void)state;
    random_source random = {1};
    char text[64];
    for (int i = 0; i < TRIALS; i++) {
        // Every other number is a multiple of a power of two, where halves occur.
        double value = i % 2 ? random_real(&random) : random_below(&random, 4096) / 256.0;
        int places = (int)random_below(&random, 13), digits = 7 + (int)random_below(&random, 11);
        snprintf(text, sizeof text, "%.*f", places, value);
        assert_true(decimal_equal(decimal_from_double(value, (rounding){ROUNDING_PLACES, places}),
                                  parsed(text)));
        snprintf(text, sizeof text, "%.*e", digits - 1, value);
        assert_true(decimal_equal(
            decimal_from_double(value, (rounding){ROUNDING_SIGNIFICANT, digits}), parsed(text)));
    }
}

static void the_shortest_digits_are_the_first_that_read_back(void **state)
{
    (void)state;
    random_source random = {2};
    char text[64];
    for (int i = 0; i < TRIALS; i++) {
        double value = random_real(&random);
        for (int digits = 15; digits <= 17; digits++) {
            snprintf(text, sizeof text, "%.*g", digits, value);
            if (strtod(text, NULL) == value)
                break;
        }
        assert_true(decimal_equal(decimal_from_double(value, (rounding){ROUNDING_SHORTEST, 0}),
                                  parsed(text)));
    }
}

static void a_cell_prints_as_it_was_and_a_new_number_in_its_style(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        char mark;
        double value;
        const char *other; // 1234.5 in the same style.
    } CELLS[] = {
        {"-0.050", '.', -0.05, "1234.500"},
        {" +007", '.', 7, " +1234.5"},
        {".5", '.', 0.5, "1234.5"},
        {"\"1.000,25\"", ',', 1000.25, "\"1.234,5\""},
        {"\u22121\u202f000", '.', -1000, "1\u202f234.5"},
        {"2.50E-03", '.', 0.0025, "1.2345E+03"},
        {"[12 mV]", '.', 12, "[1234.5 mV]"},
        {"'0:07.250'", '.', 7.25, "'20:34.500'"},
        {"2024-01-31T01:00:00,10Z", '.', 3600.1, "2024-01-31T00:20:34,50Z"},
    };
    byte_buffer out = {0};
    for (size_t i = 0; i < COUNT_OF(CELLS); i++) {
        decimal value;
        cell_style style;
        assert_true(parse_cell(span_of(CELLS[i].text), CELLS[i].mark, &value, &style));
        assert_true(decimal_to_double(value) == CELLS[i].value);
        for (int changed = 0; changed < 2; changed++) {
            out.size = 0;
            print_cell(&out, &style, changed ? decimal_from_integer(12345, -1) : value, 0);
            buffer_put_byte(&out, 0);
            assert_string_equal(out.data, changed ? CELLS[i].other : CELLS[i].text);
        }
    }
    buffer_free(&out);
}

static void codes_dates_and_words_are_no_numbers(void **state)
{
    (void)state;
    static const char *const TEXTS[] = {"",      "-",     "3F",   "0x10", "2024-01-31",
                                        "1.2.3", "1e999", "7:61", "V1"};
    decimal value;
    cell_style style;
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++)
        assert_false(parse_cell(span_of(TEXTS[i]), '.', &value, &style));
}

static void a_series_comes_back_and_its_repeats_are_not_stored(void **state)
{
    (void)state;
    enum {
        COUNT = 500
    };
    random_source random = {3};
    for (int trial = 0; trial < 500; trial++) {
        size_t period = 1 + random_below(&random, 9), fresh = period + random_below(&random, 9);
        uint64_t numbers[COUNT];
        series_draft draft = {0};
        for (size_t i = 0; i < COUNT; i++) {
            uint64_t number = (uint64_t)random_below(&random, 3) << 7 * random_below(&random, 3);
            numbers[i] = i < fresh ? number : numbers[i - period];
            series_add(&draft, numbers[i]);
        }
        byte_buffer page = {0};
        series_finish(&draft, &page);
        assert_in_range(page.size, 1, 3 * fresh + 2);

        byte_reader in = reader_over(page.data, page.size);
        series_reader series = series_open(&in);
        for (size_t i = 0; i < COUNT; i++)
            assert_int_equal(series_next(&series), numbers[i]);
        assert_false(in.failed || in.left > 0 || series.bytes.failed);
        buffer_free(&page);
    }
}

static void utf16_comes_back_with_surrogates_paired_or_not(void **state)
{
    (void)state;
    static const uint8_t HIGH_BYTES[] = {0, 0x07, 0x20, 0xd8, 0xdb, 0xdc, 0xdf, 0xff};
    random_source random = {4};
    uint8_t units[2 * TRIALS];
    for (size_t i = 0; i < sizeof units; i++)
        units[i] = i % 2 ? (uint8_t)random_bits(&random) : HIGH_BYTES[random_below(&random, 8)];
    byte_buffer text = {0}, again = {0};
    utf16_decode(ENCODING_UTF16_BIG, span_over(units, sizeof units), &text);
    utf16_encode(ENCODING_UTF16_BIG, span_over(text.data, text.size), &again);
    assert_int_equal(again.size, sizeof units);
    assert_memory_equal(again.data, units, sizeof units);
    buffer_free(&text);
    buffer_free(&again);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(doubles_are_rounded_as_printf_does),
        cmocka_unit_test(the_shortest_digits_are_the_first_that_read_back),
        cmocka_unit_test(a_cell_prints_as_it_was_and_a_new_number_in_its_style),
        cmocka_unit_test(codes_dates_and_words_are_no_numbers),
        cmocka_unit_test(a_series_comes_back_and_its_repeats_are_not_stored),
        cmocka_unit_test(utf16_comes_back_with_surrogates_paired_or_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
