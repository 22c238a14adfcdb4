// Following the style of a column's numbers from cell to cell, with as few changes as will do.
#ifndef ECGZ_FORMATS_TEXT_RESTYLE_H
#define ECGZ_FORMATS_TEXT_RESTYLE_H

#include "formats/text/cells.h"
#include "formats/text/page.h"

// Where a cell lay in its line.
typedef struct {
    size_t position;
    size_t size;
    size_t spaces; // At its start.
} cell_place;

typedef struct {
    style_list styles;
    bool starts_with_delimiter; // The cells' first space keeps them from the cell before.
    bool may_align;
    bool mark_is_delimiter; // So a number with decimals needs quotes.
    cell_place last;
} style_follower;

enum {
    STYLE_IS_NEW = RECENT_STYLES,
    STYLE_NOT_FOUND,
};

// Puts first a style that prints the cell as it is. Returns the place that it had in the list, or
// one of the two above. The cell holds a number or a clock, and starts `position` bytes into its
// line. `scratch` is the caller's to check for failure.
int follow_style(style_follower *follower, const cell *read, size_t position, byte_buffer *scratch);

// Whether the style in force would change no more of the cell than how its number is spelled.
bool style_is_close(const style_follower *follower, const cell *read);

#endif
