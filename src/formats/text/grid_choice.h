// Choosing a column's grid from its survey.
#ifndef ECGZ_FORMATS_TEXT_GRID_CHOICE_H
#define ECGZ_FORMATS_TEXT_GRID_CHOICE_H

#include "formats/text/grid.h"
#include "formats/text/lattice.h"
#include "formats/text/survey.h"

// `scratch` has room for a point in each of the column's slots.

enum {
    MAX_GRID_SAMPLE = 1 << 30
};

typedef struct {
    grid grid;
    // The most, in steps, that printing a sample can add to its distance from the original number.
    double slack;
} signal_grid;

// The column's indices are within MAX_GRID_SAMPLE, or the slack is infinite. Whole numbers are
// their own indices if they fit.
signal_grid choose_signal_grid(const column_survey *column, lattice_point *scratch);

// For a column that is not a signal, and whose indices should rise evenly.
grid choose_counter_grid(const column_survey *column, lattice_point *scratch);

#endif
