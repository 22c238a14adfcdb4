// What the lines above a table say of the recording.
#ifndef ECGZ_FORMATS_TEXT_METADATA_H
#define ECGZ_FORMATS_TEXT_METADATA_H

#include "formats/text/table.h"

static inline bool rate_is_plausible(double rate)
{
    return rate >= 1e-6 && rate <= 1e7;
}

// The sampling rate in Hz; 0 if none is stated.
double metadata_rate(span metadata);

// When the recording began, as far as that is stated.
ecgz_start metadata_start(span metadata);

// Names the columns that have no heading from a list of them all, as OpenSignals writes.
void metadata_name_columns(table *found);

// Gives names and units to the columns of signals that have none, from lines such as "Unit,mV".
void metadata_name_signals(span metadata, table_column *const *signals, size_t count);

// Whether a line is such as "Unit,mV".
bool metadata_is_of_units(span line);

// Whether a line is such as "Range=<tab>2 mV" or "Rate,250,250", whatever its number of cells.
bool metadata_is_entry(span line);

// Whether a name is that of a sampling rate.
bool names_a_rate(span name);

#endif
