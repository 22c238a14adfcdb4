// A table of text whose columns are as wide as they need be.
#ifndef ECGZ_CLI_TABLE_H
#define ECGZ_CLI_TABLE_H

#include "text.h"

enum {
    MAX_COLUMNS = 12
};

// Fills the cells of one row. `scratch` has a place for each cell's text, should it need one.
typedef void row_source(const void *context, size_t row, const char **cells, short_text *scratch);

// `headings` ends with NULL. Cells are escaped. A column of nothing but "-" is left out.
void put_table(FILE *out, const char *const *headings, size_t row_count, row_source *source,
               const void *context);

#endif
