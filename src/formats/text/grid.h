// The integers behind a column of numbers. A grid gives a number for each index; a signal's samples
// are indices, and a regular time column's indices count up.
#ifndef ECGZ_FORMATS_TEXT_GRID_H
#define ECGZ_FORMATS_TEXT_GRID_H

#include "formats/text/decimal.h"

// The numbers are stored in files.
typedef enum {
    GRID_DECIMAL = 0, // (index * step + origin) * 10^exponent, exactly.
    GRID_SCALED = 1,  // index / divisor * factor + offset, in floating point, and then rounded.
    GRID_SUMMED = 2,  // Likewise, but the next index adds `factor` to the last number.
    GRID_KINDS,
} grid_kind;

typedef struct {
    grid_kind kind;

    int exponent;
    int64_t step; // Positive.
    int64_t origin;

    double divisor;
    double factor;
    double offset;
    bool is_single; // The number is held in single precision before it is rounded.
    rounding rounding;
} grid;

// A place on a grid. Start from {0}.
typedef struct {
    int64_t index;
    double real; // The number before it is rounded; unused on a decimal grid.
    bool is_set;
} grid_point;

// The point at an index, which follows `last` in its column.
grid_point grid_move(const grid *on, grid_point last, int64_t index);

// As it is printed.
decimal grid_value(const grid *on, grid_point point);

// The nearest index; 0 if the number is out of reach.
int64_t grid_index(const grid *on, decimal value);

// Indices to one unit, and the index of zero.
double grid_gain(const grid *on);
double grid_baseline(const grid *on);

// A number off the grid. If the rounding keeps every bit, `correction` counts floating-point
// numbers up from the point; else it counts units of the last place printed.
decimal grid_corrected(const grid *on, grid_point point, int64_t correction);

// The inverse. False if no correction gives the value.
bool grid_correction(const grid *on, grid_point point, decimal value, int64_t *correction);

#endif
