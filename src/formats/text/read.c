// From a text file to a recording, in two passes: one to survey the table, and one to split it.
#include "base/numbers.h"
#include "formats/text/metadata.h"
#include "formats/text/report.h"
#include "formats/text/signals.h"
#include "formats/text/text.h"

typedef struct {
    line_reader lines;
    table table;
    text_layout layout;
    text_splitter splitter;
    uint64_t rows_left;
} text_reader;

static ecgz_status find_encoding(const format_reader *reader, const input_file *file,
                                 text_encoding *encoding, ecgz_error *error)
{
    char start[PROBE_SIZE];
    size_t size = MIN(file->size, sizeof start);
    TRY(input_read(file, 0, start, size, error));
    *encoding = encoding_of(span_over(start, size));
    const char *given = reader->options->encoding;
    if (!given)
        return ECGZ_OK;
    if (span_is(span_of(given), "utf-16be|utf16be"))
        *encoding = ENCODING_UTF16_BIG;
    else if (span_is(span_of(given), "utf-16le|utf16le"))
        *encoding = ENCODING_UTF16_LITTLE;
    else if (span_is(span_of(given), "utf-16|utf16"))
        *encoding = *encoding == ENCODING_BYTES ? ENCODING_UTF16_LITTLE : *encoding;
    else if (!code_page_is_known(given))
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "--encoding: \"%s\" is not known; `iconv -l` lists the names", given);
    return ECGZ_OK;
}

static ecgz_status find_table(format_reader *reader, text_reader *text, ecgz_error *error)
{
    input_file *file;
    line_reader *lines = &text->lines;
    TRY(input_open(&reader->inputs, reader->path, &file, error));
    if (file->size == 0)
        return FAIL(error, ECGZ_ERROR_FORMAT, "the file is empty");
    lines->file = file;
    TRY(find_encoding(reader, file, &lines->encoding, error));
    TRY(line_reader_fill(lines, error));
    TRY(table_find(lines->ahead, span_size(lines->ahead) + line_reader_bytes_left(lines), reader,
                   &text->table, error));
    metadata_name_columns(&text->table);
    if (text->table.runs_along)
        lines->cell_end = text->table.dialect.delimiter;
    return ECGZ_OK;
}

static ecgz_status start_layout(format_reader *reader, text_reader *text, ecgz_error *error)
{
    const table *source = &text->table;
    const input_file *file = text->lines.file;
    size_t count = source->column_count + 1;
    size_t odd_size = text->lines.encoding == ENCODING_BYTES ? 0 : file->size % 2;
    char *odd_byte = arena_alloc(&reader->memory, odd_size, 1);
    text->layout = (text_layout){
        .encoding = text->lines.encoding,
        .delimiter = source->dialect.delimiter,
        .preamble = source->preamble,
        .metadata_size = (size_t)(source->metadata.end - source->preamble.start),
        .odd_byte = span_over(odd_byte, odd_size),
        .columns = arena_alloc(&reader->memory, count, sizeof(column_layout)),
        .column_count = source->column_count,
    };
    text->splitter = (text_splitter){
        .source = source,
        .columns = arena_alloc(&reader->memory, count, sizeof(column_splitter)),
        .row.cells = arena_alloc(&reader->memory, count, sizeof(cell)),
        .samples_only = reader->samples_only,
    };
    if (reader->memory.failed)
        return FAIL_MEMORY(error);
    return input_read(file, file->size - odd_size, odd_byte, odd_size, error);
}

// The first pass, and all that follows from it.
static ecgz_status survey_columns(format_reader *reader, text_reader *text, arena *scratch,
                                  ecgz_error *error)
{
    table_survey survey;
    surveyed_table found = {.table = &text->table, .survey = &survey, .layout = &text->layout};
    TRY(line_reader_rewind(&text->lines, text->table.preamble, error));
    TRY(survey_table(&text->table, &text->lines, &text->splitter.row, scratch, &survey, error));
    TRY(assign_roles(&found, reader->options, error));
    warn_of_oddities(reader, &found);
    table_timing timing = find_timing(&found, reader);
    text->layout.start = timing.start;
    reader->recording.frame_rate = timing.rate;
    reader->recording.frame_count = text->rows_left = survey.row_count;
    TRY(describe_columns(&found, reader, text->splitter.columns, error));
    report_table(reader, &found, &timing);
    return ECGZ_OK;
}

ecgz_status text_open(format_reader *reader, ecgz_error *error)
{
    text_reader *text = reader->state = arena_alloc(&reader->memory, 1, sizeof *text);
    if (!text)
        return FAIL_MEMORY(error);
    TRY(find_table(reader, text, error));
    TRY(start_layout(reader, text, error));
    arena scratch = {0};
    ecgz_status status = survey_columns(reader, text, &scratch, error);
    arena_free(&scratch);
    TRY(status);

    if (!reader->samples_only) {
        TRY(line_reader_rewind(&text->lines, text->table.preamble, error));
        TRY(splitter_learn_styles(&text->splitter, &text->lines, &text->layout, error));
        layout_put(&text->layout, &reader->head);
    }
    layout_describe(&text->layout, reader->options->encoding, &reader->memory, &reader->recording);
    if (reader->memory.failed || reader->head.failed || text->splitter.scratch.failed)
        return FAIL_MEMORY(error);
    return line_reader_rewind(&text->lines, text->table.preamble, error);
}

ecgz_status text_read(format_reader *reader, read_step *step, ecgz_error *error)
{
    text_reader *text = reader->state;
    // After the last row there may be more lines, which need no room.
    while (!line_reader_is_done(&text->lines) && !page_is_full(&text->splitter) &&
           (step->frame_count < step->capacity || step->frame_count == text->rows_left)) {
        text_line line;
        TRY(line_reader_next(&text->lines, &line, error));
        if (!split_line(&text->splitter, line, step))
            return fail_changed(reader->path, error);
    }
    text->rows_left -= step->frame_count;
    step->ends_recording = line_reader_is_done(&text->lines);
    if (step->ends_recording || page_is_full(&text->splitter))
        finish_page(&text->splitter, step->side);
    return step->ends_recording && text->rows_left > 0 ? fail_changed(reader->path, error)
                                                       : ECGZ_OK;
}

void text_close(format_reader *reader)
{
    text_reader *text = reader->state;
    if (!text)
        return;
    line_reader_free(&text->lines);
    splitter_free(&text->splitter);
}
