// Finding the evenly spaced points that a set of rounded numbers came from.
#ifndef ECGZ_FORMATS_TEXT_LATTICE_H
#define ECGZ_FORMATS_TEXT_LATTICE_H

#include <stddef.h>

#include "formats/text/decimal.h"

typedef struct {
    decimal value;
    double real;
    int64_t index; // On the lattice, from 0 for the first point.
} lattice_point;

// Each point lies near start + index * step.
typedef struct {
    double start;
    double step;
} lattice;

// Looks for a lattice that passes within `tolerance` of each of at least two points, which are in
// rising order, and whose step is well above that. Sets the points' indices.
bool lattice_find(lattice_point *points, size_t count, double tolerance, lattice *found);

#endif
