// From a table's columns to the signals of a recording.
#ifndef ECGZ_FORMATS_TEXT_SIGNALS_H
#define ECGZ_FORMATS_TEXT_SIGNALS_H

#include "formats/text/roles.h"
#include "formats/text/split.h"

// Chooses every grid, fills the reader's signals, and ties each of `splitters` to its column. The
// roles and the recording's frame rate are set.
ecgz_status describe_columns(const surveyed_table *found, format_reader *reader,
                             column_splitter *splitters, ecgz_error *error);

#endif
