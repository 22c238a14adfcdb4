// From a recording, its layout and its pages to the text that they came from.
#include "formats/text/lines.h"
#include "formats/text/page.h"
#include "formats/text/series.h"
#include "formats/text/text.h"

enum {
    WRITE_SIZE = 1 << 18,
    LONGEST_VARINT = 10,
};

typedef struct {
    byte_reader bytes;
    uint64_t position; // Of the next edit; UINT64_MAX after the last.
} edit_stream;

typedef struct {
    const column_layout *layout;
    const ecgz_signal *signal; // NULL unless it is one.
    style_list styles;
    remembered_text text;
    correction_memory past;
    grid_point point;
    edit_stream edits;
    series_reader corrections;
    series_reader steps;
} column_joiner;

typedef struct {
    const write_job *job;
    text_layout layout;
    column_joiner *columns; // One more than the layout counts.
    edit_stream line_edits;
    uint64_t ending;
    uint64_t cell_count;
    frame_run run;
    size_t frame; // The next of the run.
    output_file *file;
    byte_buffer text;
    byte_buffer units; // UTF-16 on its way.
} text_restorer;

static ecgz_status fail_damaged(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored text does not fit the signals");
}

static void find_next_edit(edit_stream *edits)
{
    edits->position =
        edits->bytes.left > 0 ? edits->position + reader_varint(&edits->bytes) : UINT64_MAX;
}

static byte_reader take_stream(byte_reader *in)
{
    return reader_split(in, reader_varint(in));
}

static edit_stream take_edits(byte_reader *page)
{
    edit_stream edits = {take_stream(page), 0};
    find_next_edit(&edits);
    return edits;
}

static span take_text(edit_stream *edits)
{
    byte_reader text = take_stream(&edits->bytes);
    return span_over(text.next, text.left);
}

static bool is_used_up(const edit_stream *edits)
{
    return edits->position == UINT64_MAX && edits->bytes.left == 0 && !edits->bytes.failed;
}

// What the edits say of one cell.
typedef struct {
    span text; // Starts at NULL if there is none.
    bool is_minus_zero;
} cell_change;

static bool take_cell_edits(column_joiner *column, uint64_t row, cell_change *change)
{
    for (edit_stream *edits = &column->edits; edits->position == row; find_next_edit(edits)) {
        int edit = reader_byte(&edits->bytes), place = edit - EDIT_RECENT_STYLE;
        cell_style style;
        if (edit == EDIT_TEXT)
            change->text = take_text(edits);
        else if (edit == EDIT_MINUS_ZERO)
            change->is_minus_zero = true;
        else if (edit == EDIT_NEW_STYLE && style_take(&edits->bytes, &style))
            style_list_promote(&column->styles, RECENT_STYLES - 1, style);
        else if (place >= 0 && place < RECENT_STYLES)
            style_list_promote(&column->styles, place, column->styles.recent[place]);
        else
            return false;
    }
    return true;
}

// `sample` is ignored unless the column is a signal.
static decimal next_value(column_joiner *column, int32_t sample)
{
    const column_layout *layout = column->layout;
    int64_t index = sample;
    if (!column->signal)
        index = (int64_t)((uint64_t)column->point.index + (uint64_t)layout->usual_step +
                          series_next(&column->steps));
    uint64_t correction =
        recall_correction(&column->past, index) + series_next(&column->corrections);
    remember_correction(&column->past, index, correction);
    column->point = grid_move(&layout->grid, column->point, index);
    return grid_corrected(&layout->grid, column->point, (int64_t)correction);
}

static bool join_cell(column_joiner *column, uint64_t row, int32_t sample, size_t position,
                      byte_buffer *out)
{
    const ecgz_signal *signal = column->signal;
    cell_change change = {0};
    if (!take_cell_edits(column, row, &change))
        return false;
    if (change.text.start) {
        remember_text(&column->text, change.text);
        buffer_put(out, change.text.start, span_size(change.text));
    } else if (column->layout->role == ROLE_TEXT ||
               (signal && signal->has_invalid && sample == signal->invalid)) {
        buffer_put(out, column->text.bytes, column->text.size);
    } else {
        decimal value = next_value(column, sample);
        print_cell(out, &column->styles.recent[0],
                   change.is_minus_zero ? (decimal){.negative = true} : value, position);
    }
    return true;
}

static ecgz_status join_row(text_restorer *text, uint64_t row, ecgz_error *error)
{
    if (text->frame == text->run.count) {
        TRY(text->job->frames->next(text->job->frames, SIZE_MAX, &text->run, error));
        text->frame = 0;
    }
    if (text->run.count == 0)
        return fail_damaged(error);
    const int32_t *const *samples = text->run.samples;
    size_t line_start = text->text.size;
    for (size_t i = 0; i < text->cell_count; i++) {
        column_joiner *column = &text->columns[i];
        if (i > 0 && text->layout.delimiter != ' ')
            buffer_put_byte(&text->text, (uint8_t)text->layout.delimiter);
        int32_t sample = column->signal ? (*samples++)[text->frame] : 0;
        if (!join_cell(column, row, sample, text->text.size - line_start, &text->text))
            return fail_damaged(error);
    }
    text->frame++;
    return ECGZ_OK;
}

// Sets `other` to the line's text if it is no row.
static bool take_line_edits(text_restorer *text, uint64_t line, span *other)
{
    for (edit_stream *edits = &text->line_edits; edits->position == line; find_next_edit(edits)) {
        int edit = reader_byte(&edits->bytes);
        if (edit == LINE_TEXT)
            *other = take_text(edits);
        else if (edit == LINE_ENDING)
            text->ending = reader_varint(&edits->bytes);
        else if (edit == LINE_CELLS)
            text->cell_count = reader_varint(&edits->bytes);
        else
            return false;
    }
    return text->ending < ENDING_COUNT && text->cell_count <= text->layout.column_count + 1;
}

// The text at hand ends with a whole character.
static ecgz_status drain_text(text_restorer *text, ecgz_error *error)
{
    if (text->layout.encoding == ENCODING_BYTES || text->text.failed)
        return output_drain(text->file, &text->text, error);
    utf16_encode(text->layout.encoding, span_over(text->text.data, text->text.size), &text->units);
    text->text.size = 0;
    return output_drain(text->file, &text->units, error);
}

static ecgz_status join_lines(text_restorer *text, uint64_t line_count, ecgz_error *error)
{
    for (uint64_t line = 0, row = 0; line < line_count; line++) {
        span other = {0};
        if (!take_line_edits(text, line, &other))
            return fail_damaged(error);
        if (other.start)
            buffer_put(&text->text, other.start, span_size(other));
        else
            TRY(join_row(text, row++, error));
        if (text->ending == ENDING_DELIMITER)
            buffer_put_byte(&text->text, (uint8_t)text->layout.delimiter);
        else
            buffer_put(&text->text, LINE_ENDINGS[text->ending], strlen(LINE_ENDINGS[text->ending]));
        if (text->text.size >= WRITE_SIZE)
            TRY(drain_text(text, error));
    }
    return ECGZ_OK;
}

static ecgz_status join_page(text_restorer *text, byte_reader page, ecgz_error *error)
{
    uint64_t line_count = reader_varint(&page);
    text->line_edits = take_edits(&page);
    for (size_t i = 0; i <= text->layout.column_count; i++) {
        text->columns[i].edits = take_edits(&page);
        text->columns[i].corrections = series_open(&page);
        text->columns[i].steps = series_open(&page);
    }
    if (page.failed || page.left > 0 || line_count > MAX_PAGE_LINES)
        return fail_damaged(error);
    TRY(join_lines(text, line_count, error));

    bool is_whole = is_used_up(&text->line_edits);
    for (size_t i = 0; i <= text->layout.column_count; i++) {
        const column_joiner *column = &text->columns[i];
        is_whole &= is_used_up(&column->edits) && !column->corrections.bytes.failed &&
                    !column->steps.bytes.failed;
    }
    return is_whole ? ECGZ_OK : fail_damaged(error);
}

static ecgz_status join_pages(text_restorer *text, ecgz_error *error)
{
    side_source *side = text->job->side;
    for (;;) {
        TRY(side->need(side, LONGEST_VARINT, error));
        if (side->bytes.left == 0)
            return ECGZ_OK;
        uint64_t size = reader_varint(&side->bytes);
        if (size > MAX_SIDE_PIECE)
            return fail_damaged(error);
        TRY(side->need(side, size, error));
        TRY(join_page(text, reader_split(&side->bytes, size), error));
    }
}

static ecgz_status join_file(text_restorer *text, ecgz_error *error)
{
    buffer_put(&text->text, text->layout.preamble.start, span_size(text->layout.preamble));
    TRY(join_pages(text, error));
    if (text->frame == text->run.count) {
        TRY(text->job->frames->next(text->job->frames, 1, &text->run, error));
        text->frame = 0;
    }
    if (text->frame < text->run.count)
        return fail_damaged(error);
    TRY(drain_text(text, error));
    span odd_byte = text->layout.odd_byte;
    return output_write(text->file, odd_byte.start, span_size(odd_byte), error);
}

// False if the layout has other signals than the recording.
static bool start_columns(text_restorer *text)
{
    const recording *stored = text->job->recording;
    size_t signal_count = 0;
    for (size_t i = 0; i <= text->layout.column_count; i++) {
        column_joiner *column = &text->columns[i];
        column->layout = &text->layout.columns[i];
        style_list_fill(&column->styles, &column->layout->style);
        column->past = correction_memory_new(&text->layout, i, text->job->memory);
        if (column->layout->role != ROLE_SIGNAL)
            continue;
        if (signal_count == stored->signal_count)
            return false;
        column->signal = &stored->signals[signal_count++];
    }
    return stored->segment_count == 0 && signal_count == stored->signal_count &&
           recording_frame_size(stored) == signal_count;
}

ecgz_status text_restore(const write_job *job, ecgz_error *error)
{
    text_restorer text = {.job = job};
    TRY(layout_take(job->head, job->memory, &text.layout, error));
    text.columns = arena_alloc(job->memory, text.layout.column_count + 1, sizeof *text.columns);
    if (!text.columns)
        return FAIL_MEMORY(error);
    if (!start_columns(&text))
        return fail_damaged(error);
    if (job->memory->failed)
        return FAIL_MEMORY(error);
    TRY(output_create(job->outputs, job->name, &text.file, error));
    ecgz_status status = join_file(&text, error);
    buffer_free(&text.text);
    buffer_free(&text.units);
    return status;
}
