#include "formats/text/rows.h"

#include "base/numbers.h"

// How a line's cells fit the columns of numbers and clocks.
typedef struct {
    size_t values; // Missing ones included.
    size_t dashes; // Among them. A row of units has these for columns without.
    size_t words;
} row_tally;

static row_tally cut_row(const table *source, span line, table_row *row)
{
    row_tally tally = {0};
    for (row->count = 0; line.start && row->count < source->column_count; row->count++) {
        cell *read = &row->cells[row->count];
        cell_kind expected = source->columns[row->count].kind;
        read_cell(take_cell(&line, &source->dialect), source->dialect.mark, read);
        if (cell_holds_value(read->kind) && (read->kind == CELL_CLOCK) != (expected == CELL_CLOCK))
            read->kind = CELL_TEXT;
        // A lone column of pandas has "" for a missing value, to tell it from a blank line.
        if (read->kind == CELL_EMPTY && source->column_count == 1 && span_holds(read->text, '"'))
            read->kind = CELL_MISSING;
        if (cell_holds_value(expected)) {
            tally.values += read->kind != CELL_TEXT && read->kind != CELL_EMPTY;
            tally.dashes +=
                read->kind == CELL_MISSING && span_is(span_unquote(read->text), "-|--|---");
            tally.words += read->kind == CELL_TEXT;
        }
    }
    if (line.start)
        row->cells[row->count++] = (cell){.text = line, .kind = CELL_TEXT};
    return tally;
}

// A word where a number should start the line, as in "Total" or "# paused", and not just a number
// that has come to harm.
static bool starts_with_remark(const table *source, const cell *first)
{
    if (first->kind != CELL_TEXT)
        return false;
    return span_peek(span_trim(first->text)) == '#' ||
           (cell_holds_value(source->columns[0].kind) && span_count_digits(first->text) == 0);
}

bool table_read_row(const table *source, span line, table_row *row)
{
    return cut_row(source, line, row).values > 0 && !starts_with_remark(source, &row->cells[0]);
}

bool table_read_sound_row(const table *source, span line, table_row *row)
{
    row_tally tally = cut_row(source, line, row);
    return tally.values > MAX(tally.words, tally.dashes) && row->count >= source->needed_count &&
           !starts_with_remark(source, &row->cells[0]);
}
