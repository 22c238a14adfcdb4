// Lines of numbers that some programs write above the samples.
#ifndef ECGZ_FORMATS_TEXT_FALSE_ROWS_H
#define ECGZ_FORMATS_TEXT_FALSE_ROWS_H

#include "formats/text/rows.h"

// Takes any such lines from the start of `rows`, and puts what they state in the table. `above` is
// all the text before, and `row` is room to work in.
void skip_false_rows(span above, span *rows, table *found, table_row *row);

#endif
