#include "formats/text/decimal.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"

enum {
    MANTISSA_BITS = 53,
    EXACT_DOUBLE_POWER = 22, // The last power of ten that a double holds exactly.
    SAFE_DOUBLE_DIGITS = 15, // Every number of so many digits survives a trip through a double.
    FULL_DOUBLE_DIGITS = 17, // Every double survives a trip through so many digits.
    SINGLE_MANTISSA_BITS = 24,
    SAFE_SINGLE_DIGITS = 6,
};

const uint64_t POWERS_OF_TEN[DECIMAL_DIGITS + 1] = {
    1,
    10,
    100,
    1000,
    10000,
    100000,
    1000000,
    10000000,
    100000000,
    1000000000,
    10000000000,
    100000000000,
    1000000000000,
    10000000000000,
    100000000000000,
    1000000000000000,
    10000000000000000,
    100000000000000000,
    1000000000000000000,
    10000000000000000000U,
};

int digit_count(uint64_t value)
{
    int fewest = bit_length(value) * 1233 >> 12; // 1233 / 4096 is just under log10(2).
    return fewest + (value >= POWERS_OF_TEN[fewest]);
}

decimal decimal_make(uint64_t digits, int exponent, bool negative)
{
    if (digits == 0)
        return (decimal){.negative = negative};
    for (; digits % 10 == 0; digits /= 10)
        exponent++;
    return (decimal){digits, exponent, negative};
}

decimal decimal_from_integer(int64_t value, int exponent)
{
    return decimal_make(value < 0 ? -(uint64_t)value : (uint64_t)value, exponent, value < 0);
}

bool decimal_size_in(decimal value, int exponent, uint64_t *size)
{
    int shift = value.exponent - exponent;
    *size = 0;
    if (value.digits == 0 || shift < -DECIMAL_DIGITS)
        return true;
    if (shift < 0) {
        uint64_t unit = POWERS_OF_TEN[-shift];
        *size = value.digits / unit + (value.digits % unit >= unit / 2);
        return true;
    }
    if (shift > DECIMAL_DIGITS || value.digits >= POWERS_OF_TEN[DECIMAL_DIGITS - shift])
        return false;
    *size = value.digits * POWERS_OF_TEN[shift];
    return true;
}

bool decimal_to_integer(decimal value, int exponent, int64_t *integer)
{
    uint64_t size;
    if (!decimal_size_in(value, exponent, &size) || size > INT64_MAX)
        return false;
    *integer = value.negative ? -(int64_t)size : (int64_t)size;
    return true;
}

// 5^power for a power up to DECIMAL_MAX_PLACES.
static uint64_t power_of_five(int power)
{
    int first = CLAMP(power, 0, DECIMAL_DIGITS), rest = CLAMP(power - first, 0, DECIMAL_DIGITS);
    return (POWERS_OF_TEN[first] >> first) * (POWERS_OF_TEN[rest] >> rest);
}

static double scale_by_ten(double value, int exponent)
{
    for (int left = abs(exponent); left > 0; left -= EXACT_DOUBLE_POWER) {
        int power = MIN(left, EXACT_DOUBLE_POWER);
        double factor = (double)power_of_five(power) * (double)(1 << power);
        value = exponent < 0 ? value / factor : value * factor;
    }
    return value;
}

double decimal_to_double(decimal value)
{
    double size = scale_by_ten((double)value.digits, value.exponent);
    return value.negative ? -size : size;
}

typedef struct {
    uint64_t high;
    uint64_t low;
} wide;

static wide multiply_wide(uint64_t a, uint64_t b)
{
    uint64_t low = (a & UINT32_MAX) * (b & UINT32_MAX);
    uint64_t middle = (a >> 32) * (b & UINT32_MAX) + (low >> 32);
    uint64_t other = (a & UINT32_MAX) * (b >> 32) + (middle & UINT32_MAX);
    return (wide){(a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32), a * b};
}

// The 64 bits of `value` from bit `first` up, where `first` may lie outside it on either side.
static uint64_t bits_from(wide value, int first)
{
    if (first <= -64 || first >= 128)
        return 0;
    if (first <= 0)
        return value.low << -first;
    if (first >= 64)
        return value.high >> (first - 64);
    return value.low >> first | value.high << (64 - first);
}

typedef struct {
    uint64_t digits; // UINT64_MAX if there are too many.
    int places;
    double miss; // The distance to the double, in halves of its spacing.
} rounded;

// Rounds mantissa * 2^exponent to `places` decimals, with halves to even.
static rounded round_to_places(uint64_t mantissa, int exponent, int places)
{
    uint64_t fives = power_of_five(places);
    wide product = multiply_wide(mantissa, fives);
    int point = -(exponent + places);
    int length = product.high ? 64 + bit_length(product.high) : bit_length(product.low);
    uint64_t whole = bits_from(product, point);
    if (length - point > 64 || whole >= POWERS_OF_TEN[DECIMAL_DIGITS] - 1)
        return (rounded){.digits = UINT64_MAX, .places = places};

    const uint64_t half = (uint64_t)1 << 63;
    uint64_t fraction = bits_from(product, point - 64);
    bool up = fraction > half || (fraction == half && (point > 64 || whole % 2 == 1));
    double distance = (double)(up ? -fraction : fraction);
    return (rounded){whole + up, places, ldexp(distance / (double)fives, point - 63)};
}

// Rounds to the most decimals that leave at most `count` digits, or to none.
static rounded round_to_digits(uint64_t mantissa, int exponent, int count)
{
    count = MIN(count, DECIMAL_DIGITS);
    int least_magnitude = (int)floor((exponent + MANTISSA_BITS - 1) * 0.30103);
    int places = CLAMP(count - least_magnitude, 0, DECIMAL_MAX_PLACES);
    rounded result = round_to_places(mantissa, exponent, places);
    while (result.digits >= POWERS_OF_TEN[count] && places > 0)
        result = round_to_places(mantissa, exponent, --places);
    return result;
}

// Rounds to the fewest digits that read back the same in a mantissa of so many bits.
static rounded round_shortest(uint64_t mantissa, int exponent, int bits)
{
    double allowed_miss = (double)(1 << (MANTISSA_BITS - bits));
    int count = bits == MANTISSA_BITS ? SAFE_DOUBLE_DIGITS : SAFE_SINGLE_DIGITS;
    rounded result = round_to_digits(mantissa, exponent, count);
    while (result.miss >= allowed_miss && count < FULL_DOUBLE_DIGITS)
        result = round_to_digits(mantissa, exponent, ++count);
    return result;
}

// As pandas reads a number: 17 digits, leading zeros included, gathered in a double and then
// scaled.
static double reread(decimal value)
{
    int lead = value.digits ? decimal_magnitude(value) : 1;
    bool is_plain = lead > -4; // Python writes smaller numbers with an exponent.
    int least_exponent = (is_plain ? MAX(lead, 1) : lead) - FULL_DOUBLE_DIGITS;
    for (; value.exponent < least_exponent; value.exponent++)
        value.digits /= 10;
    double gathered = 0;
    for (int place = digit_count(value.digits) - 1; place >= 0; place--)
        gathered = gathered * 10 + (double)(value.digits / POWERS_OF_TEN[place] % 10);
    return scale_by_ten(value.negative ? -gathered : gathered, value.exponent);
}

decimal decimal_from_double(double value, rounding how)
{
    if (how.kind == ROUNDING_REREAD) {
        how.kind = ROUNDING_SHORTEST;
        value = reread(decimal_from_double(value, how));
    }
    if (!isfinite(value) || value == 0)
        return (decimal){0};
    int exponent;
    uint64_t mantissa = (uint64_t)(frexp(fabs(value), &exponent) * (double)(1LL << MANTISSA_BITS));
    exponent -= MANTISSA_BITS;

    rounded result;
    if (how.kind == ROUNDING_PLACES)
        result = round_to_places(mantissa, exponent, how.count);
    else if (how.kind == ROUNDING_SIGNIFICANT)
        result = round_to_digits(mantissa, exponent, how.count);
    else if (how.kind == ROUNDING_SHORTEST)
        result = round_shortest(mantissa, exponent, MANTISSA_BITS);
    else
        result = round_shortest(mantissa, exponent, SINGLE_MANTISSA_BITS);
    if (result.digits == UINT64_MAX)
        return (decimal){0};
    return decimal_make(result.digits, -result.places, value < 0 && result.digits > 0);
}

decimal decimal_simplest(double value, double tolerance)
{
    decimal simplest = {0};
    for (int count = 1; count <= FULL_DOUBLE_DIGITS; count++) {
        simplest = decimal_from_double(value, (rounding){ROUNDING_SIGNIFICANT, count});
        if (fabs(decimal_to_double(simplest) - value) <= tolerance)
            break;
    }
    return simplest;
}
