// What a first pass over the whole table learns of each column.
#ifndef ECGZ_FORMATS_TEXT_SURVEY_H
#define ECGZ_FORMATS_TEXT_SURVEY_H

#include "formats/text/lines.h"
#include "formats/text/rows.h"

enum {
    OPENING_COUNT = 16,
    MAX_CHECKPOINTS = 32,
};

// A row at which a column's value changed.
typedef struct {
    uint64_t row;
    double value;
} checkpoint;

// A place to point the user to.
typedef struct {
    uint64_t count;
    uint64_t first_line;
    char first_text[32];
} oddity;

typedef struct {
    uint64_t number_count; // Clocks included.
    uint64_t missing_count;
    oddity words;  // Cells that are neither numbers nor missing.
    bool has_list; // One of those is a long row of numbers.

    // Of the numbers.
    decimal least;
    decimal greatest;
    int finest_exponent;     // Of the last digit of any; 0 if all are zero.
    int most_digits;         // Significant ones.
    uint64_t common_divisor; // In units of the finest exponent; 0 if all are zero.
    decimal opening[OPENING_COUNT];
    char first_text[48];

    // The first distinct numbers, scattered over slots of which the empty ones are zero.
    decimal *slots;
    size_t slot_count;     // A power of two.
    size_t distinct_count; // Zero included.
    bool has_zero;
    bool has_more; // There were more than the slots take.

    // From each number to the next.
    uint64_t rises;
    uint64_t falls;
    uint64_t steady_rises; // By as much as the one before.
    // Spread over the whole column. The last change comes after them.
    checkpoint checkpoints[MAX_CHECKPOINTS];
    size_t checkpoint_count;
    uint64_t checkpoint_stride;
    checkpoint last_change;
    double last_step;
    double past_days;     // In seconds. Added to a clock, so that it goes on rising at midnight.
    double squared_steps; // Added up, as are the next two.
    double distances;     // From the first number.
    double squared_distances;
    double first;
    double low;
    double high;
} column_survey;

typedef struct {
    column_survey *columns;
    uint64_t row_count;
    uint64_t line_count; // That hold samples.
    oddity remarks;      // Lines among the rows that are not rows, empty or comments.
} table_survey;

// Reads from the first row to the end. What it finds lives in `memory`.
ecgz_status survey_table(const table *source, line_reader *lines, table_row *row, arena *memory,
                         table_survey *survey, ecgz_error *error);

// Whether the column counts up, as times and indices do, but for a rare fall or a wrap-around.
bool survey_counts_up(const column_survey *column);

// Whether each number tells next to nothing of the one after it.
bool survey_is_unordered(const column_survey *column);

#endif
