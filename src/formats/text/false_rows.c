#include "formats/text/false_rows.h"

#include <math.h>

#include "base/numbers.h"
#include "formats/text/dialect.h"
#include "formats/text/lines.h"

enum {
    TELLING_ROW_COUNT = 8
};

// Empatica: a Unix time and then a rate in every column.
static bool take_time_and_rate(span *rows, table *found, table_row *row)
{
    static const double LIMITS[2][2] = {{1e9, 5e9}, {1, 1024}};
    span text = *rows;
    double values[COUNT_OF(LIMITS)] = {0};
    for (size_t i = 0; i < COUNT_OF(LIMITS); i++) {
        if (!table_read_row(found, take_line(&text).text, row))
            return false;
        for (size_t column = 0; column < row->count; column++) {
            const cell *read = &row->cells[column];
            values[i] = read->kind == CELL_NUMBER ? decimal_to_double(read->value) : 0;
            if (values[i] < LIMITS[i][0] || values[i] > LIMITS[i][1])
                return false;
        }
    }
    *rows = text;
    found->stated_epoch = values[0];
    found->stated_rate = values[1];
    return true;
}

// "0" and "0,1" may well be samples, or a first time and a sample. The first column below tells.
static bool is_unlike_rows_below(size_t column_count, span below, const table *found,
                                 table_row *row)
{
    double low = INFINITY, high = -INFINITY, last = 0;
    bool counts_on = true;
    int count = 0;
    for (int i = 0; i < MAX_SAMPLE_LINES && below.start < below.end; i++) {
        if (!table_read_row(found, take_line(&below).text, row) ||
            row->cells[0].kind != CELL_NUMBER)
            continue;
        if (row->cells[0].style.decimals > 0)
            return true;
        double value = decimal_to_double(row->cells[0].value);
        counts_on &= count++ >= TELLING_ROW_COUNT || value > last;
        low = fmin(low, value);
        high = fmax(high, value);
        last = value;
    }
    if (count < TELLING_ROW_COUNT || counts_on)
        return false;
    // A lone 0 must lie further from the numbers below than they do from each other.
    return column_count > 1 || fmax(low, -high) > high - low;
}

// pandas: the numbers that it gives unnamed columns.
static void take_numbered_headings(span *rows, const table *found, table_row *row)
{
    span text = *rows;
    table_read_row(found, take_line(&text).text, row);
    size_t skipped = row->cells[0].kind == CELL_EMPTY, count = row->count - skipped;
    for (size_t i = 0; i < count; i++) {
        const cell *name = &row->cells[skipped + i];
        if (name->kind != CELL_NUMBER || span_holds(name->text, found->dialect.mark) ||
            !decimal_equal(name->value, decimal_from_integer((int64_t)i, 0)))
            return;
    }
    if (skipped > 0 || is_unlike_rows_below(count, text, found, row))
        *rows = text;
}

// AcqKnowledge: the number of samples in each channel, below the headings.
static void take_sample_counts(span *rows, table *found, table_row *row)
{
    span text = *rows;
    table_read_row(found, take_line(&text).text, row);
    for (size_t i = 0; i < row->count; i++) {
        const cell *count = &row->cells[i];
        bool is_count = count->kind == CELL_NUMBER && decimal_to_double(count->value) > 1 &&
                        !span_holds(count->text, found->dialect.mark);
        if (!is_count && count->kind != CELL_EMPTY)
            return;
    }
    found->below_headings = (size_t)(text.start - rows->start);
    *rows = text;
}

void skip_false_rows(span above, span *rows, table *found, table_row *row)
{
    if (span_find(above, "sec/sample") && span_find(above, " channel"))
        take_sample_counts(rows, found, row);
    if (span_size(above) == 0 && !take_time_and_rate(rows, found, row))
        take_numbered_headings(rows, found, row);
}
