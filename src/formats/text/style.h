// A cell of a table as a number and the style in which it is written. A style can print any
// number, so a changed sample is written as the original was.
#ifndef ECGZ_FORMATS_TEXT_STYLE_H
#define ECGZ_FORMATS_TEXT_STYLE_H

#include "base/bytes.h"
#include "formats/span.h"
#include "formats/text/decimal.h"

// The numbers in these enums are stored in files.

typedef enum {
    NOTATION_PLAIN = 0,    // 12.5
    NOTATION_EXPONENT = 1, // 1.25e+01
    NOTATION_MINUTES = 2,  // 0:12.5, of a number of seconds
    NOTATION_HOURS = 3,    // 00:00:12.5, likewise
    NOTATION_COUNT,
} notation;

typedef enum {
    ALIGN_NONE = 0,
    ALIGN_RIGHT = 1, // Spaces before the cell make it `width` long.
    ALIGN_LEFT = 2,  // Spaces before the cell make it start `width` bytes into the line.
    ALIGN_COUNT,
} alignment;

enum {
    STYLE_PLUS = 1,             // +12
    STYLE_TRUE_MINUS = 2,       // U+2212 for the hyphen.
    STYLE_BARE_MARK = 4,        // 12.
    STYLE_CAPITAL_EXPONENT = 8, // 1E3
    STYLE_EXPONENT_PLUS = 16,   // 1e+3
    STYLE_QUOTED_FRACTION = 32, // Quotes around a number with decimals, and around no other.
};

enum {
    GROUP_MARK_COUNT = 9,
    MAX_STYLE_DIGITS = 64,
    MAX_AFFIXES = 53,
};

// What can stand between thousands. The first is nothing.
extern const char *const GROUP_MARKS[GROUP_MARK_COUNT];

// All bytes, and zero where unused, so that styles can be compared and stored as they are.
typedef struct {
    uint8_t notation;
    uint8_t prefix_size;
    uint8_t suffix_size;
    uint8_t flags;
    uint8_t mark;  // Before the decimals.
    uint8_t group; // An index into GROUP_MARKS.
    // The fewest digits before the mark, or in a clock's first field. With an exponent, the number
    // of digits before the mark.
    uint8_t whole_digits;
    uint8_t decimals;        // The fewest.
    uint8_t exponent_digits; // The fewest.
    uint8_t alignment;
    uint8_t width;
    char affixes[MAX_AFFIXES]; // The prefix, then the suffix.
} cell_style;

static inline bool style_is_clock(const cell_style *style)
{
    return style->notation == NOTATION_MINUTES || style->notation == NOTATION_HOURS;
}

// Reads a cell whose decimal mark is `mark`, with the plainest style that fits it. False if it
// holds no number. Digits beyond DECIMAL_DIGITS are dropped, so not every cell prints as it was.
bool parse_cell(span text, char mark, decimal *value, cell_style *style);

// Reads a cell that holds a plain number with a decimal point or comma, for headers and metadata.
bool parse_number(span text, double *value);

// Turns the spaces that start the prefix, all but `kept` of them, into an alignment. The cell was
// `size` bytes long and began `position` bytes into its line.
void style_align(cell_style *style, alignment how, size_t kept, size_t position, size_t size);

// Whether print_cell can take a style that came from an archive.
bool style_is_sound(const cell_style *style);

// Appends a cell that begins `position` bytes into its line. The exponent of `value` is within
// DECIMAL_MAX_EXPONENT.
void print_cell(byte_buffer *out, const cell_style *style, decimal value, size_t position);

// Appends a number with a point and at least `decimals` decimals.
void print_decimal(byte_buffer *out, decimal value, int decimals);

#endif
