// Cutting a line into cells, and telling what each holds.
#ifndef ECGZ_FORMATS_TEXT_CELLS_H
#define ECGZ_FORMATS_TEXT_CELLS_H

#include <ecgz/codec.h>

#include "formats/text/style.h"

enum {
    MAX_COLUMNS = ECGZ_MAX_SIGNALS
};

typedef struct {
    char delimiter;      // A space stands for any run of blanks, which belongs to the next cell.
    char mark;           // Before the decimals.
    bool ignores_quotes; // A delimiter counts between quotes too, as when whole lines are quoted.
} dialect;

// Takes the next cell and its delimiter. After a line's last cell, `line->start` is NULL.
span take_cell(span *line, const dialect *how);

size_t count_cells(span line, const dialect *how);

// Whether a line has nothing but blanks, delimiters and quotes.
bool line_is_bare(span line);

typedef enum {
    CELL_TEXT,
    CELL_EMPTY,
    CELL_MISSING, // Such as NaN, or a number so large that it stands for one.
    CELL_NUMBER,
    CELL_CLOCK,
} cell_kind;

static inline bool cell_holds_value(cell_kind kind)
{
    return kind == CELL_NUMBER || kind == CELL_CLOCK;
}

typedef struct {
    span text;
    cell_kind kind;
    // For a number or a clock.
    decimal value;
    cell_style style;
} cell;

void read_cell(span text, char mark, cell *out);

#endif
