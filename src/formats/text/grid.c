#include "formats/text/grid.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/bytes.h"

enum {
    MAX_CONVERSION_ERROR = 3, // Of decimal_to_double, in last places.
    DOUBLE_DIGITS = 17,
};

static const double MAX_INDEX = 0x1p62;

grid_point grid_move(const grid *on, grid_point last, int64_t index)
{
    grid_point point = {.index = index, .is_set = true};
    if (on->kind == GRID_SUMMED && last.is_set && (uint64_t)index - (uint64_t)last.index == 1)
        point.real = last.real + on->factor;
    else if (on->kind != GRID_DECIMAL)
        point.real = (double)index / on->divisor * on->factor + on->offset;
    if (on->is_single)
        point.real = fabs(point.real) <= FLT_MAX ? (float)point.real : 0;
    else if (!isfinite(point.real))
        point.real = 0;
    return point;
}

decimal grid_value(const grid *on, grid_point point)
{
    if (on->kind != GRID_DECIMAL)
        return decimal_from_double(point.real, on->rounding);
    uint64_t units = (uint64_t)point.index * (uint64_t)on->step + (uint64_t)on->origin;
    return decimal_from_integer((int64_t)units, on->exponent);
}

int64_t grid_index(const grid *on, decimal value)
{
    if (on->kind != GRID_DECIMAL) {
        double index = (decimal_to_double(value) - on->offset) / on->factor * on->divisor;
        return fabs(index) < MAX_INDEX ? llround(index) : 0;
    }
    int64_t units;
    if (!decimal_to_integer(value, on->exponent, &units))
        return 0;
    units = (int64_t)((uint64_t)units - (uint64_t)on->origin);
    return on->step == 1 ? units : units / on->step;
}

double grid_gain(const grid *on)
{
    if (on->kind != GRID_DECIMAL)
        return on->divisor / on->factor;
    return decimal_to_double(decimal_make(1, -on->exponent, false)) / (double)on->step;
}

double grid_baseline(const grid *on)
{
    if (on->kind != GRID_DECIMAL)
        return 0 - on->offset * grid_gain(on);
    return 0 - (double)on->origin / (double)on->step;
}

static bool keeps_bits(const grid *on)
{
    return on->kind != GRID_DECIMAL &&
           (on->is_single || on->rounding.kind >= ROUNDING_SHORTEST ||
            (on->rounding.kind == ROUNDING_SIGNIFICANT && on->rounding.count >= DOUBLE_DIGITS));
}

// Floating-point numbers of the grid's precision, numbered in order from zero, modulo 2^64.
static uint64_t rank_of(const grid *on, double real)
{
    uint64_t rank;
    if (on->is_single) {
        float size = (float)fmin(fabs(real), FLT_MAX);
        uint32_t bits;
        memcpy(&bits, &size, sizeof bits);
        rank = bits;
    } else {
        double size = fabs(real);
        memcpy(&rank, &size, sizeof rank);
    }
    return real < 0 ? -rank : rank;
}

static double real_of(const grid *on, uint64_t rank)
{
    bool negative = (int64_t)rank < 0;
    rank = negative ? -rank : rank;
    double size;
    if (on->is_single) {
        uint32_t bits = (uint32_t)rank;
        float single;
        memcpy(&single, &bits, sizeof single);
        size = single;
    } else {
        memcpy(&size, &rank, sizeof size);
    }
    return negative ? -size : size;
}

// The exponent of the last place to which a number of the grid is printed.
static int last_place(const grid *on, decimal value)
{
    if (on->kind == GRID_DECIMAL)
        return on->exponent;
    return (on->rounding.kind == ROUNDING_PLACES ? 0 : decimal_magnitude(value)) -
           on->rounding.count;
}

// Modulo 2^64.
static uint64_t in_units(decimal value, int exponent)
{
    uint64_t size;
    decimal_size_in(value, exponent, &size);
    return value.negative ? -size : size;
}

decimal grid_corrected(const grid *on, grid_point point, int64_t correction)
{
    if (correction != 0 && keeps_bits(on))
        return decimal_from_double(real_of(on, rank_of(on, point.real) + (uint64_t)correction),
                                   on->rounding);
    decimal value = grid_value(on, point);
    if (correction == 0)
        return value;
    int place = last_place(on, value);
    return decimal_from_integer((int64_t)(in_units(value, place) + (uint64_t)correction), place);
}

bool grid_correction(const grid *on, grid_point point, decimal value, int64_t *correction)
{
    decimal plain = grid_value(on, point);
    *correction = 0;
    if (decimal_equal(plain, value))
        return true;
    int place = last_place(on, plain);
    uint64_t nearly = keeps_bits(on)
                          ? rank_of(on, decimal_to_double(value)) - rank_of(on, point.real)
                          : in_units(value, place) - in_units(plain, place);
    uint64_t last_try = keeps_bits(on) && !on->is_single ? 2 * MAX_CONVERSION_ERROR : 0;
    for (uint64_t tried = 0; tried <= last_try; tried++) {
        *correction = (int64_t)(nearly + (uint64_t)unzigzag(tried));
        if (decimal_equal(grid_corrected(on, point, *correction), value))
            return true;
    }
    return false;
}
