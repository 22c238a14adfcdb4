#include "formats/text/grid_choice.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "formats/text/formula.h"

enum {
    FEWEST_LATTICE_POINTS = 24, // Fewer would fit one by chance.
    FEWEST_FINE_DIGITS = 6,     // Of a grid for numbers that lie on none.
    FINE_SINGLE_DIGITS = 7,
    MOST_FINE_DIGITS = 8,
    SAFE_DOUBLE_DIGITS = 15,
    FINEST_EXPONENT = 3 - DECIMAL_MAX_PLACES,
};

// What the digits of a column say of how it was written.
typedef struct {
    double size; // Of the largest number.
    int magnitude;
    bool has_fixed_places; // And not a fixed number of significant digits.
    double quantum;        // The last place of the largest numbers.
    rounding rounding;
} precision;

static double power_of_ten(int exponent)
{
    return decimal_to_double((decimal){1, exponent, false});
}

static precision precision_of(const column_survey *column)
{
    precision found = {.size = MAX(-column->low, column->high)};
    found.magnitude =
        decimal_magnitude(-column->low > column->high ? column->least : column->greatest);
    int finest = column->finest_exponent, digits = column->most_digits;
    // The few largest numbers may all happen to end in a zero.
    found.has_fixed_places =
        found.magnitude - finest <= digits + 1 && -finest <= DECIMAL_MAX_PLACES;
    found.quantum = power_of_ten(found.has_fixed_places ? finest : found.magnitude - digits);
    found.rounding = found.has_fixed_places ? (rounding){ROUNDING_PLACES, MAX(-finest, 0)}
                                            : (rounding){ROUNDING_SIGNIFICANT, digits};
    return found;
}

static int compare_points(const void *a, const void *b)
{
    const lattice_point *first = a, *second = b;
    if (first->real != second->real)
        return first->real < second->real ? -1 : 1;
    return (first->value.digits > second->value.digits) -
           (first->value.digits < second->value.digits);
}

// The distinct numbers that the survey kept, in rising order.
static size_t gather_points(const column_survey *column, bool with_extremes, lattice_point *points)
{
    size_t count = 0;
    for (size_t i = 0; i < column->slot_count; i++)
        if (column->slots[i].digits != 0)
            points[count++].value = column->slots[i];
    if (column->has_zero)
        points[count++].value = (decimal){0};
    if (with_extremes && column->has_more) {
        points[count++].value =
            decimal_make(column->least.digits, column->least.exponent, column->low < 0);
        points[count++].value =
            decimal_make(column->greatest.digits, column->greatest.exponent, column->high < 0);
    }
    for (size_t i = 0; i < count; i++)
        points[i].real = decimal_to_double(points[i].value);
    qsort(points, count, sizeof *points, compare_points);
    return count;
}

// The grid of the numbers' own digits. False if its indices would pass `limit`.
static bool choose_decimal(const column_survey *column, bool keeps_integers, double limit, grid *on)
{
    *on = (grid){.kind = GRID_DECIMAL, .exponent = column->finest_exponent, .step = 1};
    if (keeps_integers && on->exponent >= 0)
        on->exponent = 0;
    else if (column->common_divisor <= INT64_MAX)
        on->step = (int64_t)MAX(column->common_divisor, 1);
    int64_t low, high;
    if (abs(on->exponent) > DECIMAL_MAX_PLACES ||
        !decimal_to_integer(column->least, on->exponent, &low) ||
        !decimal_to_integer(column->greatest, on->exponent, &high))
        return false;
    limit *= (double)on->step;
    // The extremes were told apart as doubles, so a number may lie a little beyond them.
    double doubt = MAX(fabs((double)low), fabs((double)high)) * 0x1p-50;
    if (fabs((double)low) > limit || fabs((double)high) > limit)
        on->origin = low;
    return (double)high - (double)low + doubt <= limit;
}

// Looks for a lattice: first as exact as the digits, then as if made in single precision or
// rounded twice.
static bool find_lattice(const precision *digits, lattice_point *points, formula_clues *clues)
{
    const double tolerances[] = {
        0.501 * digits->quantum + digits->size * 0x1p-48,
        digits->quantum + digits->size * 0x1p-38,
        digits->quantum + digits->size * 0x1p-22,
    };
    clues->points = points;
    clues->rounding = digits->rounding;
    for (size_t i = 0; i < COUNT_OF(tolerances) && clues->count >= FEWEST_LATTICE_POINTS; i++) {
        clues->tolerance = tolerances[i];
        if (lattice_find(points, clues->count, clues->tolerance, &clues->lattice))
            return true;
    }
    return false;
}

// For numbers that lie on no grid: a power of ten that leaves them six to eight digits.
static grid choose_fine(const column_survey *column, const precision *digits,
                        const lattice_point *points, size_t count)
{
    grid on = {
        .kind = GRID_SCALED,
        .rounding = {ROUNDING_SIGNIFICANT, MAX(column->most_digits, FEWEST_FINE_DIGITS)},
    };
    if (digits->has_fixed_places && column->most_digits <= SAFE_DOUBLE_DIGITS)
        on.rounding = digits->rounding;
    formula_find_precision(points, count, column->most_digits, &on);
    int kept = on.is_single ? FINE_SINGLE_DIGITS
                            : CLAMP(column->most_digits, FEWEST_FINE_DIGITS, SAFE_DOUBLE_DIGITS);
    double range = column->high - column->low;
    if (range < digits->size / 2)
        on.offset = decimal_to_double(decimal_simplest(column->low + range / 2, range / 2));
    double reach = MAX(column->high - on.offset, on.offset - column->low);
    int exponent = MAX(digits->magnitude - kept, FINEST_EXPONENT);
    while (reach >= power_of_ten(exponent + MOST_FINE_DIGITS))
        exponent++;
    on.divisor = power_of_ten(MAX(-exponent, 0));
    on.factor = power_of_ten(MAX(exponent, 0));
    return on;
}

// The most that printing moves a number of the grid.
static double printing_error(const grid *on, const precision *digits)
{
    double held = digits->size * (on->is_single ? 0x1p-23 : 0x1p-48);
    if (on->rounding.kind == ROUNDING_SIGNIFICANT)
        return held + power_of_ten(digits->magnitude - on->rounding.count) / 2;
    return held +
           (on->rounding.kind == ROUNDING_PLACES ? power_of_ten(-on->rounding.count) / 2 : 0);
}

static bool indices_fit(const column_survey *column, const grid *on)
{
    double gain = grid_gain(on);
    return fabs((column->low - on->offset) * gain) < MAX_GRID_SAMPLE &&
           fabs((column->high - on->offset) * gain) < MAX_GRID_SAMPLE;
}

// The furthest that a number of the column may be from its point of the grid, in steps.
static double furthest_off(const column_survey *column, const grid *on, const lattice_point *points,
                           size_t count)
{
    double furthest = column->has_more ? 0.5 : 0;
    for (size_t i = 0; i < count; i++) {
        double index = (points[i].real - on->offset) * grid_gain(on);
        furthest = fmax(furthest, fabs(index - round(index)));
    }
    return furthest;
}

static signal_grid propose_signal_grid(const column_survey *column, lattice_point *scratch)
{
    signal_grid plain = {0};
    bool has_plain = choose_decimal(column, true, MAX_GRID_SAMPLE, &plain.grid);
    if (has_plain && column->finest_exponent >= 0)
        return plain;

    precision digits = precision_of(column);
    formula_clues clues = {.count = gather_points(column, true, scratch)};
    double share;
    grid on;
    if (find_lattice(&digits, scratch, &clues) &&
        (!has_plain || clues.lattice.step * grid_gain(&plain.grid) > 1.5)) {
        on = formula_find(&clues, &share);
        if (indices_fit(column, &on))
            return (signal_grid){on, furthest_off(column, &on, scratch, clues.count) +
                                         printing_error(&on, &digits) * grid_gain(&on)};
    }
    if (has_plain && (digits.has_fixed_places || column->most_digits < FEWEST_FINE_DIGITS))
        return plain;
    on = choose_fine(column, &digits, scratch, clues.count);
    // Numbers too small for any grid are all left to their corrections.
    if (digits.magnitude - FEWEST_FINE_DIGITS < FINEST_EXPONENT)
        return (signal_grid){on, INFINITY};
    return (signal_grid){on, 0.5 + printing_error(&on, &digits) * grid_gain(&on)};
}

static bool reaches(const signal_grid *chosen, decimal value)
{
    const grid *on = &chosen->grid;
    int64_t index = grid_index(on, value);
    double printed = decimal_to_double(grid_value(on, grid_move(on, (grid_point){0}, index)));
    return llabs(index) <= MAX_GRID_SAMPLE &&
           fabs(printed - decimal_to_double(value)) * grid_gain(on) <= chosen->slack;
}

signal_grid choose_signal_grid(const column_survey *column, lattice_point *scratch)
{
    signal_grid chosen = propose_signal_grid(column, scratch);
    if (!reaches(&chosen, column->least) || !reaches(&chosen, column->greatest))
        chosen.slack = INFINITY;
    return chosen;
}

grid choose_counter_grid(const column_survey *column, lattice_point *scratch)
{
    grid plain;
    bool has_plain = choose_decimal(column, false, INFINITY, &plain);
    precision digits = precision_of(column);
    // With fixed places the steps repeat in a pattern, which costs as little as a formula.
    if (has_plain && (column->finest_exponent >= 0 ||
                      (digits.has_fixed_places && column->most_digits < SAFE_DOUBLE_DIGITS)))
        return plain;

    formula_clues clues = {.count = gather_points(column, false, scratch), .is_sequence = true};
    // The points are the column's first, and so may be smaller and finer than the rest.
    precision opening = digits;
    if (clues.count > 0 && !digits.has_fixed_places) {
        opening.size = MAX(-scratch[0].real, scratch[clues.count - 1].real);
        int magnitude = decimal_magnitude(decimal_simplest(opening.size, opening.size * 1e-9));
        opening.quantum = power_of_ten(magnitude - column->most_digits);
    }
    if (find_lattice(&opening, scratch, &clues)) {
        double share;
        grid on = formula_find(&clues, &share);
        if (!has_plain || share > 0.75)
            return on;
    }
    return has_plain && digits.has_fixed_places
               ? plain
               : choose_fine(column, &digits, scratch, clues.count);
}
