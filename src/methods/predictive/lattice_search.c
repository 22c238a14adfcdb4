#include "methods/predictive/lattice.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"

#define EXACT_SUM_LIMIT 0x1p50 // Above it, sums of squares in doubles depend on their order,
#define SUM_MARGIN 1e-8        // by less than this share.

typedef struct {
    const int32_t *values;
    size_t count;
    const uint8_t *ignored;
} sample_set;

static bool counts(const sample_set *set, size_t index)
{
    return !set->ignored || !set->ignored[index];
}

// Doubles hold these numbers exactly, and divide several times faster than 64-bit integers.
static double nearest_cell(double value, double step)
{
    return (double)(int64_t)(value / step + copysign(0.5, value));
}

static double squared_error(const sample_set *set, size_t index, int64_t step)
{
    double value = set->values[index];
    double error = value - nearest_cell(value, (double)step) * (double)step;
    return counts(set, index) ? error * error : 0;
}

static double squared_sum(const sample_set *set, int64_t step)
{
    double sum = 0;
    for (size_t i = 0; step > 1 && i < set->count; i++)
        sum += squared_error(set, i, step);
    return sum;
}

// An odd step, 2 * reach + 1, that meets the limit, while the next does not or is too wide. The
// error need not grow with the step, but any such crossing will do.
static int64_t widest_step(const sample_set *set, double limit, int64_t largest_reach)
{
    int64_t good = 0;
    int64_t bad = largest_reach + 1;
    int64_t reach = (int64_t)fmin(sqrt(3 * limit / (double)set->count), (double)largest_reach);
    for (int64_t stride = 1; good + 1 < bad; stride *= 2) {
        if (reach <= good || reach >= bad)
            reach = good + (bad - good) / 2;
        bool fits = squared_sum(set, 2 * reach + 1) <= limit;
        *(fits ? &good : &bad) = reach;
        stride = MIN(stride, bad - good);
        reach += fits ? stride : -stride;
    }
    return 2 * good + 1;
}

static size_t most_wide_samples(const sample_set *set, int64_t step, double limit)
{
    double sum = squared_sum(set, step);
    size_t most = 0;
    for (size_t i = 0; i < set->count; i++) {
        sum += squared_error(set, i, step + STEP_WIDENING) - squared_error(set, i, step);
        most = sum <= limit ? i + 1 : most;
    }
    return most;
}

// The coarsest lattice on which all the values lie, as when 12 bits are stored as the top of 16.
static lattice exact_lattice(const sample_set *set)
{
    const int32_t *first = NULL;
    int64_t step = 0;
    for (size_t i = 0; i < set->count && step != 1; i++) {
        if (!counts(set, i))
            continue;
        first = first ? first : &set->values[i];
        uint64_t distance = (uint64_t)llabs((int64_t)set->values[i] - *first);
        step = (int64_t)greatest_divisor(distance, (uint64_t)step);
    }
    if (step < 2)
        return (lattice){.step = 1};
    return (lattice){.step = step, .origin = (*first % step + step) % step};
}

lattice choose_lattice(const int32_t *values, size_t count, const error_budget *budget)
{
    sample_set set = {values, count, budget->ignored};
    lattice exact = exact_lattice(&set);
    if (budget_is_exact(budget))
        return exact;
    double limit = budget->squared_sum;
    limit *= limit > EXACT_SUM_LIMIT ? 1 - SUM_MARGIN : 1;
    int64_t largest_reach = (int64_t)fmin(budget->largest, (double)(WIDEST_STEP - 1) / 2);
    lattice grid = {.step = 2 * largest_reach + 1};
    if (limit < INFINITY)
        grid.step = widest_step(&set, limit, largest_reach);
    if (grid.step / 2 < largest_reach)
        grid.wide_count = most_wide_samples(&set, grid.step, limit);
    return exact.step > grid.step ? exact : grid;
}

void lattice_round(const lattice *grid, const int32_t *values, size_t count, int32_t *cells)
{
    for (size_t i = 0; i < count; i++)
        cells[i] = (int32_t)nearest_cell((double)(values[i] - grid->origin),
                                         (double)lattice_step_at(grid, i));
}
