// The time and the date on a header's first line.
#ifndef ECGZ_FORMATS_WFDB_START_H
#define ECGZ_FORMATS_WFDB_START_H

#include <ecgz/recording.h>

#include "base/bytes.h"
#include "formats/span.h"

// Takes one field as a time or a date, whichever it looks like. False if it is neither.
bool start_parse_field(span field, ecgz_start *start);

// Appends the fields, each after a space; nothing if the start is unknown.
void start_print(byte_buffer *out, const ecgz_start *start);

#endif
