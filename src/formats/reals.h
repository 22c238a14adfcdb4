// Doubles to text and back without loss, whatever locale the program has set.
#ifndef ECGZ_FORMATS_REALS_H
#define ECGZ_FORMATS_REALS_H

#include "formats/span.h"

enum {
    REAL_TEXT_SIZE = 32
};

// Steps over the number that the text starts with, as strtod reads it. False if there is none.
bool real_take(span *text, double *value);

// Writes the first of %.15g, %.16g and %.17g that reads back as the value, and returns `text`.
const char *real_print(char text[REAL_TEXT_SIZE], double value);

#endif
