#include "methods/predictive/alphabet.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"

#define LEAST_SPACING 1.1
#define REGULAR_GAP 1.5 // In spacings. A wider gap has cells in it that no sample took.
#define CAUTION 1.2

enum {
    SPACING_ROUNDS = 3
};

typedef struct {
    int32_t value;
    uint32_t visits; // Times that the signal moved to it; 0 in an empty slot.
} tally;

typedef struct {
    tally *tallies;
    size_t count;
    size_t moves;
} census;

static int by_value(const void *a, const void *b)
{
    int32_t left = ((const tally *)a)->value;
    int32_t right = ((const tally *)b)->value;
    return (left > right) - (left < right);
}

// Leaves the tallies in order of value, or none if there are more than `most`.
static bool take_census(const track *signal, const uint8_t *ignored, size_t most, census *found,
                        arena *scratch)
{
    int bits = bit_length(most) + 1;
    size_t slots = (size_t)1 << bits;
    tally *table = arena_alloc(scratch, slots, sizeof *table);
    if (!table)
        return false;
    *found = (census){.tallies = table};
    const tally *last = NULL;
    for (size_t i = 0; i < signal->count && found->count <= most; i++) {
        if (ignored && ignored[i])
            continue;
        int32_t value = signal->samples[i];
        size_t slot = (uint32_t)value * 0x9e3779b1U >> (32 - bits);
        while (table[slot].visits && table[slot].value != value)
            slot = (slot + 1) & (slots - 1);
        bool moved = last != &table[slot];
        found->count += table[slot].visits == 0;
        found->moves += moved;
        table[slot] = (tally){value, table[slot].visits + moved};
        last = &table[slot];
    }
    size_t kept = 0;
    for (size_t slot = 0; found->count <= most && slot < slots; slot++) {
        if (table[slot].visits)
            table[kept++] = table[slot];
    }
    found->count = kept;
    qsort(table, kept, sizeof *table, by_value);
    return true;
}

static double gap_before(const census *found, size_t i)
{
    return (double)found->tallies[i].value - found->tallies[i - 1].value;
}

// Rounding may have made a gap half a step longer.
static double cells_in_gap(double gap, double spacing)
{
    return fmax(1, round((gap - (spacing < 2 ? 0.5 : 0)) / spacing));
}

// Between two values that are both visited often, no value can be missing by chance.
static double estimate_spacing(const census *found)
{
    double spacing = INFINITY;
    for (int round = 0; round < SPACING_ROUNDS; round++) {
        double gaps = 0;
        double weights = 0;
        for (size_t i = 1; i < found->count; i++) {
            double visits = MIN(found->tallies[i - 1].visits, found->tallies[i].visits);
            if (gap_before(found, i) <= REGULAR_GAP * spacing + 1) {
                gaps += visits * visits * gap_before(found, i);
                weights += visits * visits;
            }
        }
        spacing = gaps / weights;
    }
    return spacing;
}

// Numbers the cells, and refines the spacing over the gaps that leave no doubt. False if there
// are too many cells.
static bool spell(const census *found, double spacing, alphabet *letters)
{
    double cell = 0;
    double sure_gaps = spacing;
    double sure_cells = 1;
    letters->values[0] = found->tallies[0].value;
    for (size_t i = 1; i < found->count; i++) {
        double cells = cells_in_gap(gap_before(found, i), spacing);
        cell += cells;
        if (cell >= INT32_MAX)
            return false;
        letters->values[i] = found->tallies[i].value;
        letters->cells[i] = (int32_t)cell;
        sure_gaps += cells <= 2 ? gap_before(found, i) : 0;
        sure_cells += cells <= 2 ? cells : 0;
    }
    letters->count = found->count;
    letters->spacing = (uint64_t)round(ldexp(sure_gaps / sure_cells, SPACING_FRACTION_BITS));
    return true;
}

static ecgz_status weigh_alphabet(const track *signal, const census *found, int64_t step,
                                  alphabet *letters, arena *memory, ecgz_error *error)
{
    double spacing = found->count > 1 ? estimate_spacing(found) : 0;
    if (spacing < LEAST_SPACING * (double)step)
        return ECGZ_OK;
    alphabet trial = {0};
    trial.values = arena_alloc(memory, found->count, sizeof *trial.values);
    trial.cells = arena_alloc(memory, found->count, sizeof *trial.cells);
    if (memory->failed)
        return FAIL_MEMORY(error);
    range_coder counter = range_encoder(NULL);
    if (spell(found, spacing, &trial) &&
        code_alphabet(&counter, signal, &trial, memory, NULL) == ECGZ_OK &&
        (double)found->moves * log2(spacing / (double)step) > CAUTION * range_coder_bits(&counter))
        *letters = trial;
    return ECGZ_OK;
}

ecgz_status find_alphabet(const track *signal, const uint8_t *ignored, int64_t step,
                          alphabet *letters, arena *memory, ecgz_error *error)
{
    *letters = (alphabet){0};
    arena scratch = {0};
    census found;
    size_t most = MIN(signal->count, MAX_LETTERS - 1);
    ecgz_status status = take_census(signal, ignored, most, &found, &scratch)
                             ? weigh_alphabet(signal, &found, step, letters, memory, error)
                             : FAIL_MEMORY(error);
    arena_free(&scratch);
    return status;
}
