#include "formats/text/table.h"

#include "base/numbers.h"
#include "formats/text/dialect.h"
#include "formats/text/false_rows.h"
#include "formats/text/headings.h"
#include "formats/text/lines.h"

enum {
    STEADY_ROW_COUNT = 3, // A table starts where so many rows follow each other.
    // So many times as many columns as lines are samples that run along the lines.
    ALONG_RATIO = 16,
};

// A search for the table in the start of a file.
typedef struct {
    span text; // Whole lines, unless there is only a part of one.
    table found;
    table_row row;
    const char *first_row; // NULL if there is none.
    span above;            // The line before it that is not blank.
    size_t width;          // The cells of the widest row, which may be more than MAX_COLUMNS.
    arena scratch;
} table_search;

static bool line_has_number(span line, const dialect *how)
{
    for (cell read; line.start;) {
        read_cell(take_cell(&line, how), how->mark, &read);
        if (read.kind == CELL_NUMBER)
            return true;
    }
    return false;
}

static void keep_latter_half(line_sample *sample)
{
    size_t dropped = sample->count / 2;
    sample->count -= dropped;
    memmove(sample->lines, sample->lines + dropped, sample->count * sizeof *sample->lines);
}

static cell_kind elect_kind(const uint16_t votes[CELL_CLOCK + 1])
{
    cell_kind kind = votes[CELL_CLOCK] > votes[CELL_NUMBER] ? CELL_CLOCK : CELL_NUMBER;
    if (votes[kind] == 0 && votes[CELL_TEXT] == 0)
        return CELL_EMPTY;
    return votes[kind] >= votes[CELL_TEXT] ? kind : CELL_TEXT;
}

// Sets the columns from the lines that have a number in them. False if there is no memory.
static bool find_columns(table_search *search, const line_sample *sample)
{
    table *found = &search->found;
    line_sample rows = {.count = 0};
    search->width = 1;
    for (size_t i = 0; i < sample->count; i++)
        if (line_has_number(sample->lines[i], &found->dialect)) {
            size_t count = count_cells(sample->lines[i], &found->dialect);
            search->width = MAX(search->width, count);
            rows.lines[rows.count++] = sample->lines[i];
        }
    size_t count = found->column_count = MIN(search->width, MAX_COLUMNS);
    uint16_t(*votes)[CELL_CLOCK + 1] = arena_alloc(&search->scratch, count, sizeof *votes);
    found->columns = arena_alloc(&search->scratch, count, sizeof *found->columns);
    search->row.cells = arena_alloc(&search->scratch, count + 1, sizeof *search->row.cells);
    if (search->scratch.failed)
        return false;

    for (size_t i = 0; i < rows.count; i++)
        for (size_t column = 0; rows.lines[i].start && column < count; column++) {
            cell read;
            read_cell(take_cell(&rows.lines[i], &found->dialect), found->dialect.mark, &read);
            votes[column][read.kind]++;
        }
    found->needed_count = 0;
    for (size_t column = 0; column < count; column++) {
        cell_kind kind = elect_kind(votes[column]);
        found->columns[column] = (table_column){kind, span_of(""), span_of(""), span_of("")};
        // A column that most rows leave out, such as one of markers, is not needed.
        if (cell_holds_value(kind) &&
            2 * (size_t)(votes[column][kind] + votes[column][CELL_MISSING] +
                         votes[column][CELL_EMPTY]) >
                rows.count)
            found->needed_count = column + 1;
    }
    return true;
}

// The first row is the first sound one that no other text follows closely, since metadata may
// have a line that is only a number. If there is no such row, it is the first sound one.
static void find_first_row(table_search *search)
{
    const char *run_start = NULL;
    span above = span_of(""), above_run = above;
    size_t run = 0;
    search->first_row = NULL;
    for (span text = search->text; text.start < text.end && run < STEADY_ROW_COUNT;) {
        span line = take_line(&text).text;
        if (line_is_bare(line))
            continue;
        if (run == 0 && table_read_sound_row(&search->found, line, &search->row)) {
            run = 1;
            run_start = line.start;
            above_run = above;
        } else if (run > 0) {
            bool goes_on = table_read_row(&search->found, line, &search->row);
            run = goes_on ? run + 1 : span_peek(line) == '#' ? run : 0;
        }
        if (run > 0 && (!search->first_row || run == STEADY_ROW_COUNT)) {
            search->first_row = run_start;
            search->above = above_run;
        }
        above = line;
    }
}

static bool most_are_rows(table_search *search, const line_sample *sample)
{
    size_t rows = 0, others = 0;
    for (size_t i = 0; i < sample->count; i++) {
        if (table_read_row(&search->found, sample->lines[i], &search->row))
            rows++;
        else
            others += !line_is_bare(sample->lines[i]) && span_peek(sample->lines[i]) != '#';
    }
    return rows >= others;
}

// Words between spaces make a column of text each, so prose with a number in it has to be told
// from a table by its share of words.
static bool is_prose(const table *found)
{
    size_t words = 0, values = 0;
    for (size_t i = 0; i < found->column_count; i++) {
        words += found->columns[i].kind == CELL_TEXT;
        values += cell_holds_value(found->columns[i].kind);
    }
    return found->dialect.delimiter == ' ' && words > 2 * values;
}

// Guesses from the later lines, which are past any metadata, and then again from the rows alone.
// `reader` may be NULL to leave what is ambiguous unsettled.
static ecgz_status search_table(table_search *search, const ecgz_file_options *options,
                                const format_reader *reader, ecgz_error *error)
{
    line_sample sample;
    sample_lines(search->text, &sample);
    keep_latter_half(&sample);
    search->found.dialect = guess_dialect(&sample, options);
    if (!find_columns(search, &sample))
        return FAIL_MEMORY(error);
    find_first_row(search);
    if (!search->first_row)
        return ECGZ_OK;

    sample_lines((span){search->first_row, search->text.end}, &sample);
    search->found.dialect = guess_dialect(&sample, options);
    if (reader)
        TRY(settle_dialect(&sample, search->above, reader, &search->found.dialect, error));
    if (!find_columns(search, &sample))
        return FAIL_MEMORY(error);
    find_first_row(search);
    if (!most_are_rows(search, &sample) || is_prose(&search->found))
        search->first_row = NULL;
    return ECGZ_OK;
}

// Without a byte-order mark, and without the last line if that may be cut and is not the only one
// of any length.
static span whole_lines(span start, bool is_cut)
{
    span_take(&start, "\ufeff");
    const char *end = start.end;
    while (is_cut && end > start.start && end[-1] != '\n' && end[-1] != '\r')
        end--;
    return end - start.start > start.end - end ? (span){start.start, end} : start;
}

bool looks_like_table(span start, bool is_cut)
{
    table_search search = {.text = whole_lines(start, is_cut)};
    // Without memory the answer is yes, so that opening the file reports it.
    bool found = search_table(&search, &(ecgz_file_options){0}, NULL, NULL) != ECGZ_OK ||
                 search.first_row != NULL;
    arena_free(&search.scratch);
    return found;
}

static bool runs_along(const table_search *search, uint64_t size)
{
    span text = {search->first_row, search->text.end};
    size_t first_size = span_size(take_line(&text).text);
    bool has_headings = count_cells(search->above, &search->found.dialect) > search->width / 2;
    return !has_headings && (search->width > MAX_COLUMNS ||
                             search->width >= ALONG_RATIO * MAX(size / MAX(first_size, 1), 1));
}

static ecgz_status finish_table(table_search *search, span start, uint64_t size, arena *memory,
                                ecgz_error *error)
{
    table *found = &search->found;
    if (!search->first_row)
        return FAIL(error, ECGZ_ERROR_FORMAT,
                    "there is no table of numbers in this text, and it is no WFDB header or EDF "
                    "file; if it has one, give --delimiter, --decimal-mark or --encoding");
    span rows = {search->first_row, search->text.end};
    skip_false_rows((span){search->text.start, rows.start}, &rows, found, &search->row);
    search->first_row = rows.start;
    found->runs_along = runs_along(search, size);
    if (found->runs_along) {
        found->column_count = found->needed_count = 1;
        found->columns[0].kind = CELL_NUMBER;
    } else if (search->width > MAX_COLUMNS) {
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "the table has %zu columns; the limit is %d",
                    search->width, MAX_COLUMNS);
    }

    size_t preamble_size = (size_t)(search->first_row - start.start);
    found->preamble = span_over(arena_copy(memory, start.start, preamble_size), preamble_size);
    found->columns = arena_copy(memory, found->columns, found->column_count * sizeof(table_column));
    if (memory->failed)
        return FAIL_MEMORY(error);
    read_headings(found);
    return ECGZ_OK;
}

ecgz_status table_find(span start, uint64_t size, format_reader *reader, table *found,
                       ecgz_error *error)
{
    table_search search = {.text = whole_lines(start, span_size(start) < size)};
    ecgz_status status = search_table(&search, reader->options, reader, error);
    if (status == ECGZ_OK)
        status = finish_table(&search, start, size, &reader->memory, error);
    *found = search.found;
    arena_free(&search.scratch);
    return status;
}
