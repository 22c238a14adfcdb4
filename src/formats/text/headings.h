// The names and units of a table's columns, from the lines above it.
#ifndef ECGZ_FORMATS_TEXT_HEADINGS_H
#define ECGZ_FORMATS_TEXT_HEADINGS_H

#include "formats/text/table.h"

// Fills the columns' names and units, and the table's metadata, from its preamble.
void read_headings(table *found);

// The seconds in a unit such as "ms" or "0.008 sec"; 0 if the text is neither.
double seconds_in(span units);

#endif
