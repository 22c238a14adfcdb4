// Telling a table's signals from its times, row numbers and text.
#ifndef ECGZ_FORMATS_TEXT_ROLES_H
#define ECGZ_FORMATS_TEXT_ROLES_H

#include "formats/text/layout.h"
#include "formats/text/survey.h"

// All that is known of a table after the first pass.
typedef struct {
    const table *table;
    const table_survey *survey;
    text_layout *layout;
    // What the user said of the column of times.
    const table_column *named_time; // NULL if none was named.
    bool has_no_times;
} surveyed_table;

// Sets the role of each column, and what the user said. Fails if no column is a signal.
ecgz_status assign_roles(surveyed_table *found, const ecgz_file_options *options,
                         ecgz_error *error);

// Whether a column's name or units say that it holds times.
bool names_a_time(const table_column *column);

// Whether its name says that it numbers the rows.
bool names_an_index(const table_column *column);

#endif
