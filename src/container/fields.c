#include "container/fields.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"

enum {
    MAX_EXPONENT = 22, // The largest power of ten that a double holds exactly.
    MAX_DIGIT_BITS = 40,
    FIRST_DIGIT_ORDER = 4,
    FIGURES_PER_DECADE = 900,
    MAX_FIGURE_EXPONENT = 20,
    FIGURE_ORDER = 11,
    GUESS_MISS_ORDER = 8,
    TEXT_LENGTH_ORDER = 2,
};

#define ROUNDING_TOLERANCE 1e-13

bool code_rare(field_coder *self, bool bit)
{
    return code_bit(&self->coder, PROBABILITY_ONE / 16, bit);
}

bool code_even(field_coder *self, bool bit)
{
    return code_raw(&self->coder, 1, bit);
}

uint64_t code_count(field_coder *self, int order, uint64_t value, uint64_t most)
{
    value = code_golomb(&self->coder, order, self->coder.decoding ? 0 : value);
    self->flawed |= value > most;
    return self->flawed ? 0 : value;
}

// A Golomb code for a number from -`reach` to `reach`.
static int64_t code_offset(field_coder *self, int order, int64_t value, int64_t reach)
{
    return unzigzag(code_count(self, order, zigzag(value), zigzag(reach)));
}

int32_t code_guessed(field_coder *self, const int64_t *guesses, size_t count, int32_t value)
{
    size_t i = 0;
    while (i < count && !code_even(self, value == guesses[i]))
        i++;
    int64_t coded = i < count ? guesses[i] : code_offset(self, GUESS_MISS_ORDER, value, UINT32_MAX);
    self->flawed |= coded < INT32_MIN || coded > INT32_MAX;
    return self->flawed ? 0 : (int32_t)coded;
}

typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

// One correctly rounded operation on two exact numbers, so the same on every platform.
static double times_power_of_ten(double value, int exponent)
{
    double power = 1;
    for (int i = 0; i < MAX(exponent, -exponent); i++)
        power *= 10;
    return exponent < 0 ? value / power : value * power;
}

static double decimal_value(decimal number)
{
    return times_power_of_ten((double)number.digits, number.exponent);
}

// Finds the decimal with the fewest digits that is within a relative `tolerance` of `size`.
static bool find_decimal(double size, double tolerance, decimal *found)
{
    *found = (decimal){0};
    for (int exponent = MAX_EXPONENT; size > 0 && exponent >= -MAX_EXPONENT; exponent--) {
        double digits = rint(times_power_of_ten(size, -exponent));
        if (digits >= (double)((uint64_t)1 << MAX_DIGIT_BITS))
            return false;
        *found = (decimal){(uint64_t)digits, exponent};
        if (fabs(decimal_value(*found) - size) <= tolerance * size)
            return true;
    }
    return size == 0;
}

double tidy_real(double value)
{
    decimal near;
    bool found = find_decimal(fabs(value), ROUNDING_TOLERANCE, &near);
    return found ? copysign(decimal_value(near), value) : value;
}

double code_real(field_coder *self, real_model *model, double value)
{
    decimal number = {0};
    if (code_rare(self, !self->coder.decoding && !find_decimal(fabs(value), 0, &number))) {
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        bits = code_raw(&self->coder, 64, bits);
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    bool negative = code_flag(&self->coder, &model->negative, signbit(value));
    int order = model->last_length > 0 ? model->last_length : FIRST_DIGIT_ORDER;
    number.digits = code_count(self, order, number.digits, ((uint64_t)1 << MAX_DIGIT_BITS) - 1);
    number.exponent = (int)code_offset(self, 0, number.exponent, MAX_EXPONENT);
    model->last_length = bit_length(number.digits);
    return negative ? -decimal_value(number) : decimal_value(number);
}

// Figure 0 is 1.00, figure 1 is 1.01, figure 900 is 10.0 and figure -1 is 0.999.
static double figure_value(int64_t figure)
{
    int64_t from_least = figure + MAX_FIGURE_EXPONENT * FIGURES_PER_DECADE;
    return decimal_value((decimal){
        .digits = (uint64_t)(100 + from_least % FIGURES_PER_DECADE),
        .exponent = (int)(from_least / FIGURES_PER_DECADE) - MAX_FIGURE_EXPONENT - 2,
    });
}

double code_figure(field_coder *self, int usual_exponent, double value)
{
    const int64_t reach = MAX_FIGURE_EXPONENT * FIGURES_PER_DECADE;
    int64_t low = -reach;
    for (int64_t high = reach; !self->coder.decoding && low < high;) {
        int64_t middle = low + (high - low) / 2;
        if (figure_value(middle) >= value * (1 - ROUNDING_TOLERANCE))
            high = middle;
        else
            low = middle + 1;
    }
    int64_t usual = usual_exponent * FIGURES_PER_DECADE;
    int64_t figure = usual + code_offset(self, FIGURE_ORDER, low - usual, 2 * reach);
    self->flawed |= figure < -reach || figure > reach;
    return figure_value(self->flawed ? 0 : figure);
}

const char *code_text(field_coder *self, const char *before, const char *text, size_t most)
{
    bool decoding = self->coder.decoding;
    size_t shared = 0;
    while (!decoding && text[shared] && text[shared] == before[shared])
        shared++;
    if (*before)
        shared = code_count(self, 0, shared, strlen(before));
    size_t added = decoding ? 0 : strlen(text + shared);
    added = code_count(self, TEXT_LENGTH_ORDER, added, most - shared);
    if (!decoding) {
        for (size_t i = shared; i < shared + added; i++)
            code_symbol(&self->coder, self->characters, 8, (uint8_t)text[i]);
        return text;
    }
    char *decoded = arena_alloc(self->memory, shared + added + 1, 1);
    self->flawed |= !decoded;
    if (!decoded)
        return "";
    memcpy(decoded, before, shared);
    for (size_t i = shared; i < shared + added; i++) {
        decoded[i] = (char)code_symbol(&self->coder, self->characters, 8, 0);
        self->flawed |= decoded[i] == 0;
    }
    return decoded;
}
