// A table's sampling rate and start, from its metadata or its column of times.
#ifndef ECGZ_FORMATS_TEXT_TIMING_H
#define ECGZ_FORMATS_TEXT_TIMING_H

#include "formats/text/roles.h"

typedef struct {
    double rate;     // 0 if unknown.
    char source[32]; // Such as "the metadata" or "column 1".
    ecgz_start start;
} table_timing;

// Warns if the rate is unknown, guessed or contradicted.
table_timing find_timing(const surveyed_table *found, const format_reader *reader);

#endif
