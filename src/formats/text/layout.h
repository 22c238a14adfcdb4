// The head of a text file's archive: what restoring needs before the first row.
#ifndef ECGZ_FORMATS_TEXT_LAYOUT_H
#define ECGZ_FORMATS_TEXT_LAYOUT_H

#include "formats/encoding.h"
#include "formats/format.h"
#include "formats/text/grid.h"
#include "formats/text/style.h"

// The numbers are stored in files.
typedef enum {
    ROLE_TEXT = 0,
    ROLE_SIGNAL = 1,  // Its indices are samples.
    ROLE_COUNTER = 2, // Times and row numbers, whose indices go to the side stream.
    ROLE_COUNT,
} column_role;

typedef struct {
    column_role role;
    // For a signal or a counter.
    grid grid;
    cell_style style;   // The first.
    int64_t usual_step; // Of a counter's index, from row to row.
} column_layout;

typedef struct {
    text_encoding encoding;
    char delimiter;
    ecgz_start start;
    span preamble;        // All before the first row.
    size_t metadata_size; // The part of it before the headings.
    span odd_byte;        // At the end of UTF-16; usually empty.
    // One of text follows the last, for the rest of a line that is longer.
    column_layout *columns;
    size_t column_count;
} text_layout;

void layout_put(const text_layout *layout, byte_buffer *head);

// The head is untrusted, and borrowed.
ecgz_status layout_take(byte_reader head, arena *memory, text_layout *layout, ecgz_error *error);

// Fills the start and the notes. `code_page` may be NULL.
void layout_describe(const text_layout *layout, const char *code_page, arena *memory,
                     recording *described);

void style_put(const cell_style *style, byte_buffer *out);

// False if the bytes are no sound style.
bool style_take(byte_reader *in, cell_style *style);

#endif
