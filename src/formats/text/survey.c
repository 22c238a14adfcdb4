#include "formats/text/survey.h"

#include "base/numbers.h"
#include "formats/dates.h"

enum {
    MAX_SLOTS = 1 << 14,       // Of one column.
    MAX_TABLE_SLOTS = 1 << 21, // Over all columns.
    MIN_SLOTS = 64,
    SHORTEST_LIST = 1000, // Bytes in a cell.
    // Short rows are filled with gaps. This many cells for each byte is far beyond real files.
    MAX_CELLS_PER_BYTE = 16,
    FREE_CELL_COUNT = 1 << 20,
};

// False if the number is known to have come before.
static bool note_distinct(column_survey *column, decimal value)
{
    size_t mask = column->slot_count - 1;
    uint64_t key =
        value.digits + ((uint64_t)value.exponent << 48) + ((uint64_t)value.negative << 47);
    size_t slot = (size_t)(key * 0x9e3779b97f4a7c15U >> 40) & mask;
    for (; column->slots[slot].digits != 0; slot = (slot + 1) & mask)
        if (decimal_equal(column->slots[slot], value))
            return false;
    column->has_more = column->distinct_count >= column->slot_count / 2;
    if (!column->has_more) {
        column->slots[slot] = value;
        column->distinct_count++;
    }
    return true;
}

static void note_digits(column_survey *column, decimal value)
{
    if (value.digits == 0) {
        column->distinct_count += !column->has_zero;
        column->has_zero = true;
        return;
    }
    if (!column->has_more && !note_distinct(column, value))
        return;
    column->most_digits = MAX(column->most_digits, digit_count(value.digits));

    // Where a number has too many digits for the sums, 1 is a divisor that is always right.
    uint64_t divisor = column->common_divisor, units;
    if (divisor == 0 || value.exponent < column->finest_exponent) {
        decimal before = {divisor, column->finest_exponent, false};
        divisor = decimal_size_in(before, value.exponent, &units) ? units : 1;
        column->finest_exponent = value.exponent;
    }
    if (divisor != 1)
        divisor = decimal_size_in(value, column->finest_exponent, &units)
                      ? greatest_divisor(divisor, units)
                      : 1;
    column->common_divisor = divisor;
}

// Keeps the checkpoints evenly spread by dropping every other one when they run out.
static void note_checkpoint(column_survey *column, checkpoint change)
{
    size_t count = column->checkpoint_count;
    if (count > 0 && change.row - column->checkpoints[count - 1].row < column->checkpoint_stride)
        return;
    if (count == MAX_CHECKPOINTS) {
        count /= 2;
        for (size_t i = 1; i < count; i++)
            column->checkpoints[i] = column->checkpoints[2 * i];
        column->checkpoint_stride *= 2;
    }
    column->checkpoints[count] = change;
    column->checkpoint_count = count + 1;
}

static void note_step(column_survey *column, checkpoint now, bool is_clock)
{
    if (is_clock &&
        now.value + column->past_days < column->last_change.value - SECONDS_PER_DAY / 2.0)
        column->past_days += SECONDS_PER_DAY;
    now.value += column->past_days;
    double step = now.value - column->last_change.value;
    column->rises += step > 0;
    column->falls += step < 0;
    column->steady_rises += step > 0 && step == column->last_step;
    column->last_step = step;
    column->squared_steps += step * step;
    if (step != 0) {
        column->last_change = now;
        note_checkpoint(column, now);
    }
}

static void note_number(column_survey *column, const cell *read, uint64_t row)
{
    decimal value = read->value;
    double real = decimal_to_double(value);
    bool is_first = column->number_count == 0;
    if (column->number_count < OPENING_COUNT)
        column->opening[column->number_count] = value;
    column->number_count++;
    note_digits(column, value);
    column->first = is_first ? real : column->first;
    if (is_first || real < column->low) {
        column->low = real;
        column->least = value;
    }
    if (is_first || real > column->high) {
        column->high = real;
        column->greatest = value;
    }

    double distance = real - column->first;
    column->distances += distance;
    column->squared_distances += distance * distance;
    if (is_first)
        column->last_change = (checkpoint){row, real};
    else
        note_step(column, (checkpoint){row, real}, read->kind == CELL_CLOCK);
}

// Into zeroed room, whose last byte is left.
static void copy_start(char *room, size_t size, span text)
{
    text = span_trim(text);
    memcpy(room, text.start, MIN(span_size(text), size - 1));
}

static void note_oddity(oddity *odd, span text, uint64_t line_number)
{
    if (odd->count++ > 0)
        return;
    odd->first_line = line_number;
    copy_start(odd->first_text, sizeof odd->first_text, text);
}

static bool is_list(span text)
{
    return span_size(text) >= SHORTEST_LIST && 2 * span_count_digits(text) >= span_size(text);
}

static void note_row(table_survey *survey, const table_row *row, size_t column_count,
                     uint64_t line_number)
{
    for (size_t i = 0; i < MIN(row->count, column_count); i++) {
        const cell *read = &row->cells[i];
        column_survey *column = &survey->columns[i];
        if (read->kind == CELL_CLOCK && column->number_count == 0)
            copy_start(column->first_text, sizeof column->first_text, read->text);
        if (cell_holds_value(read->kind))
            note_number(column, read, survey->row_count);
        else if (read->kind == CELL_TEXT)
            note_oddity(&column->words, read->text, line_number);
        column->has_list |= read->kind == CELL_TEXT && is_list(read->text);
        column->missing_count += read->kind == CELL_MISSING;
    }
    survey->row_count++;
}

static bool start_survey(size_t count, uint64_t file_size, arena *memory, table_survey *survey)
{
    size_t slot_count = MIN_SLOTS;
    while (slot_count < MAX_SLOTS && slot_count * count < MIN(MAX_TABLE_SLOTS / 2, file_size))
        slot_count *= 2;
    *survey = (table_survey){.columns = arena_alloc(memory, count, sizeof *survey->columns)};
    decimal *slots = arena_alloc(memory, count * slot_count, sizeof *slots);
    for (size_t i = 0; i < count && !memory->failed; i++) {
        survey->columns[i].slots = slots + i * slot_count;
        survey->columns[i].slot_count = slot_count;
        survey->columns[i].checkpoint_stride = MAX_CHECKPOINTS;
    }
    return !memory->failed;
}

// A line of delimiters alone is a spreadsheet's empty row, but pandas writes invalid samples so.
static bool is_remarkable(span line, const table *source)
{
    if (!line_is_bare(line))
        return span_peek(line) != '#';
    return source->needed_count > 1 && source->dialect.delimiter != ' ' &&
           span_holds(line, source->dialect.delimiter);
}

ecgz_status survey_table(const table *source, line_reader *lines, table_row *row, arena *memory,
                         table_survey *survey, ecgz_error *error)
{
    if (!start_survey(source->column_count, lines->file->size, memory, survey))
        return FAIL_MEMORY(error);
    uint64_t last_line = 0;
    oddity remarks = {0};
    while (!line_reader_is_done(lines)) {
        text_line line;
        TRY(line_reader_next(lines, &line, error));
        if (!table_read_row(source, line.text, row)) {
            if (is_remarkable(line.text, source))
                note_oddity(&remarks, line.text, lines->line_number);
            continue;
        }
        // What follows the last row is a footer, and nothing odd.
        if (remarks.count > survey->remarks.count)
            survey->remarks = remarks;
        note_row(survey, row, source->column_count, lines->line_number);
        survey->line_count += lines->line_number != last_line;
        last_line = lines->line_number;
        if (survey->row_count * source->column_count >
            FREE_CELL_COUNT + MAX_CELLS_PER_BYTE * lines->offset)
            return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                        "the rows up to line %llu leave nearly all of %zu columns out; the limit "
                        "is %d cells for each byte of the file",
                        (unsigned long long)last_line, source->column_count, MAX_CELLS_PER_BYTE);
    }
    return ECGZ_OK;
}

bool survey_counts_up(const column_survey *column)
{
    enum {
        FEWEST_RISES = 2,
        RISES_PER_FALL = 50,
    };
    bool wraps_around =
        column->finest_exponent >= 0 && 3 * column->steady_rises > 2 * column->number_count;
    return column->rises >= FEWEST_RISES &&
           (column->falls <= column->rises / RISES_PER_FALL || wraps_around);
}

bool survey_is_unordered(const column_survey *column)
{
    // Von Neumann's ratio is 2 for numbers in no order, and well below 1 for a sampled ECG.
    const double least_ratio = 1.4;
    double mean = column->distances / (double)column->number_count;
    return column->squared_steps >
           least_ratio * (column->squared_distances - mean * column->distances);
}
