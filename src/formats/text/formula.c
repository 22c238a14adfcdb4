#include "formats/text/formula.h"

#include <math.h>

#include "base/numbers.h"

enum {
    MAX_TRIED_POINTS = 96,
    MAX_STEP_ERROR = 3,   // In last places.
    MAX_SUMMED = 1 << 13, // Additions to try a sum with.
    SINGLE_DIGITS = 7,    // From so many on, digits may show the precision.
    FULL_SINGLE_DIGITS = 9,
    DOUBLE_DIGITS = 16,
    UNCORRECTED_WEIGHT = 16, // In misses, of a number that has to be stored as text.
};

typedef struct {
    const formula_clues *clues;
    size_t stride; // Between the points that are tried.
    grid best;
    size_t fewest_misses;
} formula_search;

// Stops counting at `enough`.
static size_t count_misses(const formula_search *search, const grid *on, size_t enough)
{
    const formula_clues *clues = search->clues;
    int64_t first = grid_index(on, clues->points[0].value);
    grid_point point = grid_move(on, (grid_point){0}, first);
    size_t misses = 0;
    for (size_t i = 0; i < clues->count && misses < enough; i += search->stride) {
        int64_t index = first + clues->points[i].index;
        while (on->kind == GRID_SUMMED && point.index < index)
            point = grid_move(on, point, point.index + 1);
        if (on->kind != GRID_SUMMED)
            point = grid_move(on, point, index);
        int64_t correction;
        bool is_corrected = grid_correction(on, point, clues->points[i].value, &correction);
        misses += is_corrected ? correction != 0 : UNCORRECTED_WEIGHT;
    }
    return misses;
}

// A formula may print many points right and still drift away from the others.
static bool spans_the_points(const formula_clues *clues, const grid *on)
{
    int64_t first = grid_index(on, clues->points[0].value);
    for (size_t i = 0; i < clues->count; i += clues->count - 1) {
        double real = grid_move(on, (grid_point){0}, first + clues->points[i].index).real;
        if (!(fabs(real - clues->points[i].real) <= 2 * clues->tolerance))
            return false;
    }
    return true;
}

static void try_roundings(formula_search *search, grid tried)
{
    rounding plain = search->clues->rounding;
    const struct {
        bool is_single;
        rounding rounding;
    } WAYS[] = {
        {false, plain},
        {true, plain},
        {true, {ROUNDING_SHORTEST_SINGLE, 0}},
        {false, {ROUNDING_SHORTEST, 0}},
        {true, {ROUNDING_SHORTEST, 0}},
        {false, {ROUNDING_REREAD, 0}},
    };
    if (!spans_the_points(search->clues, &tried))
        return;
    for (size_t i = 0; i < COUNT_OF(WAYS) && search->fewest_misses > 0; i++) {
        tried.is_single = WAYS[i].is_single;
        tried.rounding = WAYS[i].rounding;
        size_t misses = count_misses(search, &tried, search->fewest_misses);
        if (misses < search->fewest_misses) {
            search->fewest_misses = misses;
            search->best = tried;
        }
    }
}

static void try_scale(formula_search *search, double divisor, double factor, double offset)
{
    const formula_clues *clues = search->clues;
    grid tried = {.kind = GRID_SCALED, .divisor = divisor, .factor = factor, .offset = offset};
    if (!(divisor > 0 && factor > 0))
        return;
    try_roundings(search, tried);
    tried.kind = GRID_SUMMED;
    if (clues->is_sequence && divisor == 1 && clues->points[clues->count - 1].index <= MAX_SUMMED)
        try_roundings(search, tried);
}

static double simplest(double value, double tolerance)
{
    return decimal_to_double(decimal_simplest(value, tolerance));
}

// The usual ways to scale: by a round gain or step, through a change of units, or by a step that
// was itself computed.
static void try_scales(formula_search *search, double offset)
{
    const formula_clues *clues = search->clues;
    double step = clues->lattice.step;
    double doubt = 2 * clues->tolerance / (step * (double)clues->points[clues->count - 1].index);
    double gain = simplest(1 / step, doubt / step);
    try_scale(search, gain, 1, offset);
    try_scale(search, 1, simplest(step, doubt * step), offset);
    try_scale(search, 1, 1 / gain, offset);
    try_scale(search, simplest(1000 / step, 1000 * doubt / step), 1000, offset);

    const lattice_point *last = &clues->points[clues->count - 1];
    double steps = round((last->real - offset) / step);
    double nearby = steps != 0 ? (last->real - offset) / steps : step;
    for (int i = 0; i < MAX_STEP_ERROR; i++)
        nearby = nextafter(nearby, 0);
    for (int i = 0; i <= 2 * MAX_STEP_ERROR; i++, nearby = nextafter(nearby, INFINITY))
        try_scale(search, 1, nearby, offset);
}

grid formula_find(const formula_clues *clues, double *share)
{
    lattice line = clues->lattice;
    double steps_to_zero = round(line.start / line.step);
    // Indices count from zero if they can, so that they are the converter's own.
    bool is_near_zero = fabs(steps_to_zero) < INT32_MAX / 4;
    formula_search search = {
        .clues = clues,
        .stride = 1 + clues->count / MAX_TRIED_POINTS,
        .best =
            {
                .kind = GRID_SCALED,
                .divisor = 1,
                .factor = line.step,
                .offset = is_near_zero ? line.start - steps_to_zero * line.step : line.start,
                .rounding = clues->rounding,
            },
    };
    size_t tried_count = (clues->count + search.stride - 1) / search.stride;
    size_t fitted_misses = count_misses(&search, &search.best, tried_count);
    // A round formula is preferred to the fitted line if it does as well.
    search.fewest_misses = MIN(fitted_misses + 1, tried_count);
    if (is_near_zero)
        try_scales(&search, 0);
    if (clues->is_sequence)
        try_scales(&search, clues->points[0].real);
    try_roundings(&search, search.best);
    *share = 1 - (double)MIN(search.fewest_misses, fitted_misses) / (double)tried_count;
    return search.best;
}

static bool prints_nearly_all(const lattice_point *points, size_t count, const grid *on)
{
    size_t stride = 1 + count / MAX_TRIED_POINTS, misses = 0;
    for (size_t i = 0; i < count; i += stride) {
        int64_t correction;
        misses += !grid_correction(on, (grid_point){0}, points[i].value, &correction);
    }
    return misses <= count / stride / 16;
}

void formula_find_precision(const lattice_point *points, size_t count, int most_digits, grid *on)
{
    const rounding plain = on->rounding;
    const struct {
        int fewest_digits;
        bool is_single;
        rounding rounding;
    } WAYS[] = {
        {SINGLE_DIGITS + 1, true, {ROUNDING_SHORTEST_SINGLE, 0}},
        {FULL_SINGLE_DIGITS, true, plain},
        {DOUBLE_DIGITS, true, {ROUNDING_SHORTEST, 0}},
        {DOUBLE_DIGITS, false, {ROUNDING_SHORTEST, 0}},
    };
    for (size_t i = 0; i < COUNT_OF(WAYS); i++) {
        grid tried = *on;
        tried.is_single = WAYS[i].is_single;
        tried.rounding = WAYS[i].rounding;
        if (most_digits >= WAYS[i].fewest_digits && prints_nearly_all(points, count, &tried)) {
            *on = tried;
            return;
        }
    }
}
