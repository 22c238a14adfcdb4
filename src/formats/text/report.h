// Telling the user what a table was taken to be, and what was odd in it.
#ifndef ECGZ_FORMATS_TEXT_REPORT_H
#define ECGZ_FORMATS_TEXT_REPORT_H

#include "formats/text/timing.h"

// The roles are set.
void warn_of_oddities(const format_reader *reader, const surveyed_table *found);

// Fills the reader's `found`, once its signals are described.
void report_table(format_reader *reader, const surveyed_table *found, const table_timing *timing);

#endif
