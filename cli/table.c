#include "table.h"

#include <string.h>

enum {
    GUTTER = 2
};

// A width of 0 leaves the column out.
static void put_row(FILE *out, const char *const *cells, const int *widths)
{
    int owed = 0;
    for (int column = 0; column < MAX_COLUMNS; column++) {
        if (widths[column] > 0) {
            fprintf(out, "%*s", owed, "");
            owed = widths[column] + GUTTER - put_escaped(out, cells[column]);
        }
    }
    fputc('\n', out);
}

void put_table(FILE *out, const char *const *headings, size_t row_count, row_source *source,
               const void *context)
{
    const char *cells[MAX_COLUMNS];
    short_text scratch[MAX_COLUMNS];
    int widths[MAX_COLUMNS] = {0};
    for (size_t row = 0; row < row_count; row++) {
        source(context, row, cells, scratch);
        for (int column = 0; headings[column]; column++) {
            int width = put_escaped(NULL, cells[column]), least = (int)strlen(headings[column]);
            if (strcmp(cells[column], "-") != 0 && (width > widths[column] || !widths[column]))
                widths[column] = width > least ? width : least;
        }
    }
    put_row(out, headings, widths);
    for (size_t row = 0; row < row_count; row++) {
        source(context, row, cells, scratch);
        put_row(out, cells, widths);
    }
}
