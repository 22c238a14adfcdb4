// Decimal numbers held exactly, so that text never passes through the C library's conversions,
// which follow the locale.
#ifndef ECGZ_FORMATS_TEXT_DECIMAL_H
#define ECGZ_FORMATS_TEXT_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

enum {
    DECIMAL_DIGITS = 19,        // As many as NumPy writes, and as fit 64 bits.
    DECIMAL_MAX_EXPONENT = 400, // Beyond every double.
    DECIMAL_MAX_PLACES = 27,    // The most decimals to which a double is rounded.
};

// digits * 10^exponent. The digits do not end in 0; zero has the exponent 0, and either sign.
typedef struct {
    uint64_t digits;
    int exponent;
    bool negative;
} decimal;

// How a program turned a double into digits. The numbers are stored in files.
typedef enum {
    ROUNDING_PLACES = 0,          // To `count` decimals, as %f does.
    ROUNDING_SIGNIFICANT = 1,     // To `count` digits, as %e and %g do.
    ROUNDING_SHORTEST = 2,        // To the fewest digits that read back the same, as Python does.
    ROUNDING_SHORTEST_SINGLE = 3, // Likewise, as a number of single precision.
    ROUNDING_REREAD = 4, // The shortest, then read by pandas, which rounds twice, and so again.
    ROUNDING_KINDS,
} rounding_kind;

typedef struct {
    rounding_kind kind;
    int count; // 0 to DECIMAL_MAX_PLACES.
} rounding;

extern const uint64_t POWERS_OF_TEN[DECIMAL_DIGITS + 1];

// 0 for 0.
int digit_count(uint64_t value);

decimal decimal_make(uint64_t digits, int exponent, bool negative);
decimal decimal_from_integer(int64_t value, int exponent);

static inline bool decimal_equal(decimal a, decimal b)
{
    return a.digits == b.digits && a.exponent == b.exponent && a.negative == b.negative;
}

// The least power of ten that exceeds a number that is not zero.
static inline int decimal_magnitude(decimal value)
{
    return digit_count(value.digits) + value.exponent;
}

// The number's size in units of 10^exponent, with halves rounded up. False if it has more than
// DECIMAL_DIGITS digits.
bool decimal_size_in(decimal value, int exponent, uint64_t *size);

// Likewise with the sign. False if it does not fit.
bool decimal_to_integer(decimal value, int exponent, int64_t *integer);

// Within a few units of the last place, and the nearest double for up to 15 digits.
double decimal_to_double(decimal value);

// Rounds as a correct printf does, the same on every platform. Gives zero for a number that is
// not finite or would need more than DECIMAL_DIGITS digits.
decimal decimal_from_double(double value, rounding how);

// The number of fewest digits within `tolerance` of the value. Its whole digits are not rounded.
decimal decimal_simplest(double value, double tolerance);

#endif
