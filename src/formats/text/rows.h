// Reading a line as a row of a table whose columns are known.
#ifndef ECGZ_FORMATS_TEXT_ROWS_H
#define ECGZ_FORMATS_TEXT_ROWS_H

#include "formats/text/table.h"

// Has room for a cell in each column, and one more for the rest of a line that is longer.
typedef struct {
    cell *cells;
    size_t count;
} table_row;

// Cuts a line into cells. False if it is no row of samples: it is blank, a comment, a total or the
// like. A clock among numbers, or a number among clocks, is given as text.
bool table_read_row(const table *source, span line, table_row *row);

// Cuts likewise, and says whether the line could be the table's first row: it has every column
// that is needed, and more values than words.
bool table_read_sound_row(const table *source, span line, table_row *row);

#endif
