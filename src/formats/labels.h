// What the names and units of signals say, in every format.
#ifndef ECGZ_FORMATS_LABELS_H
#define ECGZ_FORMATS_LABELS_H

#include <stdint.h>

#include "formats/format.h"
#include "formats/span.h"

enum {
    MAX_CODE_LEVELS = 16 // A signal that takes no more values than this holds codes.
};

// A label or units as a signal holds them: in the reader's memory, on one line, and not too long.
// NULL if there is no memory.
const char *label_in_utf8(format_reader *reader, span name);

// Whether a label is that of a status, trigger or marker channel, whose values are codes.
bool label_is_of_codes(span label);

// The same for a label that may be a sentence, in which few words tell.
bool label_is_plainly_of_codes(span label);

bool label_is_of_ecg(span label);

// "V", "mV", "uV" or "nV" for any spelling of one; else NULL.
const char *voltage_unit(span text);

// The seconds in a unit of time; 0 if the text is none.
double seconds_in_unit(span text);

// Whether the text is a unit that biosignals or their times are commonly given in.
bool is_known_unit(span text);

// The ending of a counted noun in a message.
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
