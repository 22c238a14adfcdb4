// Where the table in a text file starts, how it is written, and what its columns are called.
#ifndef ECGZ_FORMATS_TEXT_TABLE_H
#define ECGZ_FORMATS_TEXT_TABLE_H

#include "formats/format.h"
#include "formats/text/cells.h"

typedef struct {
    cell_kind kind; // What it mostly holds: CELL_NUMBER, CELL_CLOCK, CELL_TEXT or CELL_EMPTY.
    span heading;   // Any of these may be empty.
    span name;
    span units;
} table_column;

typedef struct {
    dialect dialect;
    table_column *columns;
    size_t column_count;
    size_t needed_count; // Up to and including the last column of numbers or clocks.
    // The samples run along the lines, and not down them. The table is read as one column.
    bool runs_along;

    span preamble;         // All before the first row.
    span metadata;         // The part of it before the headings.
    size_t below_headings; // The bytes of it that follow them.
    // Empatica's files start with a row of times and a row of rates. Both are 0 in any other.
    double stated_epoch;
    double stated_rate;
} table;

// Looks at the start of a file, whose text is `size` bytes long in all. What it finds lives in the
// reader's memory.
ecgz_status table_find(span start, uint64_t size, format_reader *reader, table *found,
                       ecgz_error *error);

// Whether the start of a text has rows of numbers.
bool looks_like_table(span start, bool is_cut);

#endif
