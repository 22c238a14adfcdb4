// Splitting lines into samples and the pages of the side stream.
#ifndef ECGZ_FORMATS_TEXT_SPLIT_H
#define ECGZ_FORMATS_TEXT_SPLIT_H

#include "formats/text/lines.h"
#include "formats/text/restyle.h"
#include "formats/text/rows.h"
#include "formats/text/series.h"

typedef struct {
    byte_buffer bytes;
    size_t position; // Of the last edit.
} edit_draft;

typedef struct {
    const column_layout *layout;
    const ecgz_signal *signal; // NULL unless it is one.
    bool is_lossy;             // Only the samples are kept, and not how each was spelled.
    style_follower follower;
    remembered_text text;
    correction_memory past;
    grid_point point;
    edit_draft edits;
    series_draft corrections;
    series_draft steps; // Of a counter, less the usual one.
} column_splitter;

// Start from {0} with the first group of fields; release with splitter_free.
typedef struct {
    const table *source;
    column_splitter *columns; // One more than the table has.
    table_row row;
    bool samples_only;

    line_ending ending;
    size_t cell_count;
    edit_draft line_edits;
    size_t page_lines;
    size_t page_rows;
    size_t page_text_size;
    byte_buffer scratch;
} text_splitter;

// Reads the first rows for the style that each column mostly has, and starts it with that.
ecgz_status splitter_learn_styles(text_splitter *splitter, line_reader *lines, text_layout *layout,
                                  ecgz_error *error);

// Adds a line to the page and, if it is a row, a frame to the step. False if it is a row and the
// step has no room.
bool split_line(text_splitter *splitter, text_line line, read_step *step);

bool page_is_full(const text_splitter *splitter);

// Appends the page, and starts the next.
void finish_page(text_splitter *splitter, byte_buffer *side);

void splitter_free(text_splitter *splitter);

#endif
