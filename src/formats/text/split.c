#include "formats/text/split.h"

#include "base/numbers.h"

enum {
    // Of the lines of one page. With the longest line and the costliest cells it still fits
    // MAX_SIDE_PIECE.
    PAGE_TEXT_SIZE = MAX_PAGE_LINES,
    LEARNING_LINES = 2048,
};

// Boyer and Moore's vote for a majority.
static void vote_for_style(const cell_style *style, cell_style *leader, size_t *lead)
{
    if (*lead == 0)
        *leader = *style;
    *lead += memcmp(leader, style, sizeof *style) == 0 ? 1 : -1;
}

static void learn_row(text_splitter *splitter, span line, text_layout *layout, size_t *leads)
{
    for (size_t i = 0; i < MIN(splitter->row.count, layout->column_count); i++) {
        const cell *read = &splitter->row.cells[i];
        style_follower *follower = &splitter->columns[i].follower;
        if (layout->columns[i].role == ROLE_TEXT || !cell_holds_value(read->kind))
            continue;
        follow_style(follower, read, (size_t)(read->text.start - line.start), &splitter->scratch);
        vote_for_style(&follower->styles.recent[0], &layout->columns[i].style, &leads[i]);
    }
}

static void start_styles(text_splitter *splitter, size_t index, const cell_style *style)
{
    const table *source = splitter->source;
    style_follower *follower = &splitter->columns[index].follower;
    *follower = (style_follower){
        .starts_with_delimiter = source->dialect.delimiter == ' ' && index > 0,
        .may_align = !source->runs_along,
        .mark_is_delimiter = source->dialect.mark == source->dialect.delimiter,
    };
    style_list_fill(&follower->styles, style);
}

ecgz_status splitter_learn_styles(text_splitter *splitter, line_reader *lines, text_layout *layout,
                                  ecgz_error *error)
{
    const dialect *how = &splitter->source->dialect;
    cell_style plainest = {
        .notation = NOTATION_PLAIN,
        .flags = how->mark == how->delimiter ? STYLE_QUOTED_FRACTION : 0,
        .mark = (uint8_t)how->mark,
        .whole_digits = 1,
    };
    for (size_t i = 0; i < layout->column_count; i++) {
        layout->columns[i].style = plainest;
        start_styles(splitter, i, &plainest);
    }

    arena scratch = {0};
    size_t *leads = arena_alloc(&scratch, layout->column_count, sizeof *leads), text_size = 0;
    ecgz_status status = leads ? ECGZ_OK : FAIL_MEMORY(error);
    for (int i = 0; i < LEARNING_LINES && text_size < PAGE_TEXT_SIZE; i++) {
        text_line line;
        if (status != ECGZ_OK || line_reader_is_done(lines) ||
            (status = line_reader_next(lines, &line, error)) != ECGZ_OK)
            break;
        if (table_read_row(splitter->source, line.text, &splitter->row))
            learn_row(splitter, line.text, layout, leads);
        text_size += span_size(line.text);
    }
    arena_free(&scratch);
    for (size_t i = 0; i < layout->column_count; i++)
        start_styles(splitter, i, &layout->columns[i].style);
    return status;
}

static void put_edit(edit_draft *edits, size_t position, int edit)
{
    buffer_put_varint(&edits->bytes, position - edits->position);
    buffer_put_byte(&edits->bytes, (uint8_t)edit);
    edits->position = position;
}

static void put_text(edit_draft *edits, span text)
{
    buffer_put_varint(&edits->bytes, span_size(text));
    buffer_put(&edits->bytes, text.start, span_size(text));
}

// False, with nothing written, if the grid and the styles cannot give the cell back.
static bool split_number(text_splitter *splitter, column_splitter *column, const cell *read,
                         int64_t index, size_t position)
{
    if (column->is_lossy && style_is_close(&column->follower, read))
        return true;
    grid_point point = grid_move(&column->layout->grid, column->point, index);
    bool is_minus_zero = read->value.digits == 0 && read->value.negative;
    int64_t correction = 0;
    if (!column->is_lossy && !is_minus_zero &&
        !grid_correction(&column->layout->grid, point, read->value, &correction))
        return false;
    int place = follow_style(&column->follower, read, position, &splitter->scratch);
    if (place == STYLE_NOT_FOUND)
        return false;

    edit_draft *edits = &column->edits;
    if (place > 0)
        put_edit(edits, splitter->page_rows,
                 place == STYLE_IS_NEW ? EDIT_NEW_STYLE : EDIT_RECENT_STYLE + place);
    if (place == STYLE_IS_NEW)
        style_put(&column->follower.styles.recent[0], &edits->bytes);
    if (is_minus_zero && !column->is_lossy)
        put_edit(edits, splitter->page_rows, EDIT_MINUS_ZERO);
    series_add(&column->corrections,
               (uint64_t)correction - recall_correction(&column->past, index));
    remember_correction(&column->past, index, (uint64_t)correction);
    if (!column->signal)
        series_add(&column->steps, (uint64_t)index - (uint64_t)column->point.index -
                                       (uint64_t)column->layout->usual_step);
    column->point = point;
    return true;
}

static void split_cell(text_splitter *splitter, column_splitter *column, const cell *read,
                       int64_t index, size_t position)
{
    bool has_value = column->layout->role != ROLE_TEXT && cell_holds_value(read->kind);
    if (has_value && split_number(splitter, column, read, index, position))
        return;
    bool number_is_expected = has_value || column->layout->role == ROLE_COUNTER;
    if (!number_is_expected &&
        span_equal(read->text, span_over(column->text.bytes, column->text.size)))
        return;
    put_edit(&column->edits, splitter->page_rows, EDIT_TEXT);
    put_text(&column->edits, read->text);
    remember_text(&column->text, read->text);
}

static void split_row(text_splitter *splitter, span line, read_step *step)
{
    int32_t *const *samples = step->samples;
    for (size_t i = 0; i <= splitter->source->column_count; i++) {
        column_splitter *column = &splitter->columns[i];
        const ecgz_signal *signal = column->signal;
        const cell *read = i < splitter->row.count ? &splitter->row.cells[i] : NULL;
        bool has_value = read && column->layout->role != ROLE_TEXT && cell_holds_value(read->kind);
        int64_t index = has_value ? grid_index(&column->layout->grid, read->value) : 0;
        if (signal) {
            index = has_value ? CLAMP(index, signal->low, signal->high) : signal->invalid;
            (*samples++)[step->frame_count] = (int32_t)index;
        }
        if (read && !splitter->samples_only)
            split_cell(splitter, column, read, index, (size_t)(read->text.start - line.start));
    }
    step->frame_count++;
    splitter->page_rows++;
}

static void note_line(text_splitter *splitter, text_line line, bool is_row)
{
    edit_draft *edits = &splitter->line_edits;
    if (line.ending != splitter->ending) {
        put_edit(edits, splitter->page_lines, LINE_ENDING);
        buffer_put_varint(&edits->bytes, splitter->ending = line.ending);
    }
    if (!is_row) {
        put_edit(edits, splitter->page_lines, LINE_TEXT);
        put_text(edits, line.text);
    } else if (splitter->row.count != splitter->cell_count) {
        put_edit(edits, splitter->page_lines, LINE_CELLS);
        buffer_put_varint(&edits->bytes, splitter->cell_count = splitter->row.count);
    }
    splitter->page_lines++;
    splitter->page_text_size += span_size(line.text) + 1;
}

bool split_line(text_splitter *splitter, text_line line, read_step *step)
{
    bool is_row = table_read_row(splitter->source, line.text, &splitter->row);
    if (is_row && step->frame_count == step->capacity)
        return false;
    if (is_row)
        split_row(splitter, line.text, step);
    if (!splitter->samples_only)
        note_line(splitter, line, is_row);
    return true;
}

bool page_is_full(const text_splitter *splitter)
{
    return splitter->page_text_size >= PAGE_TEXT_SIZE;
}

// Frees the draft, since the next page may fill those of other columns.
static void finish_edits(edit_draft *edits, byte_buffer *page)
{
    buffer_put_varint(page, edits->bytes.size);
    buffer_put(page, edits->bytes.data, edits->bytes.size);
    page->failed |= edits->bytes.failed;
    buffer_free(&edits->bytes);
    *edits = (edit_draft){0};
}

void finish_page(text_splitter *splitter, byte_buffer *side)
{
    if (splitter->page_lines == 0)
        return;
    byte_buffer *page = &splitter->scratch;
    page->size = 0;
    buffer_put_varint(page, splitter->page_lines);
    finish_edits(&splitter->line_edits, page);
    for (size_t i = 0; i <= splitter->source->column_count; i++) {
        finish_edits(&splitter->columns[i].edits, page);
        series_finish(&splitter->columns[i].corrections, page);
        series_finish(&splitter->columns[i].steps, page);
    }
    buffer_put_varint(side, page->size);
    buffer_put(side, page->data, page->size);
    side->failed |= page->failed;
    splitter->page_lines = splitter->page_rows = splitter->page_text_size = 0;
}

void splitter_free(text_splitter *splitter)
{
    for (size_t i = 0; splitter->columns && i <= splitter->source->column_count; i++) {
        buffer_free(&splitter->columns[i].edits.bytes);
        buffer_free(&splitter->columns[i].corrections.bytes);
        buffer_free(&splitter->columns[i].steps.bytes);
    }
    buffer_free(&splitter->line_edits.bytes);
    buffer_free(&splitter->scratch);
}
