// Guessing the arithmetic by which a program made a column's numbers from integers.
#ifndef ECGZ_FORMATS_TEXT_FORMULA_H
#define ECGZ_FORMATS_TEXT_FORMULA_H

#include "formats/text/grid.h"
#include "formats/text/lattice.h"

typedef struct {
    const lattice_point *points;
    size_t count;
    lattice lattice;
    double tolerance;  // With which the lattice was found.
    rounding rounding; // That the digits suggest.
    bool is_sequence;  // The points follow each other in the column.
} formula_clues;

// The grid that prints the most points as they are. Sets the share that it does.
grid formula_find(const formula_clues *clues, double *share);

// Sets the precision and the rounding of a grid to those in which the points were held, if their
// digits show that.
void formula_find_precision(const lattice_point *points, size_t count, int most_digits, grid *on);

#endif
