// Telling a table's delimiter and decimal mark from its content.
#ifndef ECGZ_FORMATS_TEXT_DIALECT_H
#define ECGZ_FORMATS_TEXT_DIALECT_H

#include "formats/format.h"
#include "formats/text/cells.h"

enum {
    MAX_SAMPLE_LINES = 256
};

// Lines from all over a text, in order. None is blank.
typedef struct {
    span lines[MAX_SAMPLE_LINES];
    size_t count;
} line_sample;

void sample_lines(span text, line_sample *sample);

// The dialect that reads the most of the lines as numbers. The options' delimiter and decimal mark,
// where given, are taken as they are.
dialect guess_dialect(const line_sample *sample, const ecgz_file_options *options);

// Decides what a guess from a table's rows leaves open: whether "12,5" is one number or two, and
// whether "1.250" has decimals or thousands. `above` is the line before the first row; it may be
// empty. Where the content does not tell, fails or warns, and names the option that does.
ecgz_status settle_dialect(const line_sample *rows, span above, const format_reader *reader,
                           dialect *guess, ecgz_error *error);

#endif
