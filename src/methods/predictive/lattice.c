#include "methods/predictive/lattice.h"

#include "base/numbers.h"
#include "entropy/models.h"

bool code_lattice(range_coder *coder, lattice *grid, size_t count)
{
    uint64_t step = code_golomb(coder, 0, (uint64_t)grid->step - 1) + 1;
    if (step > WIDEST_STEP)
        return false;
    grid->step = (int64_t)step;
    grid->origin = (int64_t)code_raw(coder, bit_length(step - 1), (uint64_t)grid->origin);
    if (code_raw(coder, 1, grid->wide_count > 0))
        grid->wide_count = code_raw(coder, bit_length(count), grid->wide_count);
    return grid->origin < grid->step && grid->wide_count <= count;
}

void lattice_restore(const lattice *grid, const int32_t *cells, const int32_t *bases,
                     const track *signal)
{
    // A cell further out lies beyond every range, and might overflow.
    int64_t furthest = 2 * WIDEST_STEP / grid->step;
    for (size_t i = 0; i < signal->count; i++) {
        int64_t value =
            grid->origin + CLAMP(cells[i], -furthest, furthest) * lattice_step_at(grid, i);
        value += bases ? bases[i] : 0;
        signal->samples[i] = (int32_t)CLAMP(value, signal->low, signal->high);
    }
}
