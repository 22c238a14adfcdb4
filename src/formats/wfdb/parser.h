// The lines of a WFDB header, and the fields of each.
#ifndef ECGZ_FORMATS_WFDB_PARSER_H
#define ECGZ_FORMATS_WFDB_PARSER_H

#include "base/numbers.h"
#include "formats/format.h"
#include "formats/span.h"

// The arguments of "%.*s" for a field in a message.
#define QUOTED(field) (int)MIN(span_size(field), 60), (field).start

typedef struct {
    const char *path;
    const ecgz_file_options *options;
    arena *memory;
    ecgz_error *error;
    span rest;     // Of the text.
    span line;     // With its line end.
    span fields;   // What is left of the line.
    size_t number; // Of the line.
    bool has_met_comma;
} parser;

// Fills the text alone. The other fields are for messages.
parser parser_over(span text);

// Each is false at the end of the text. The second steps over blank lines and comments.
bool next_line(parser *in);
bool next_data_line(parser *in);

// False at the end of the line, and at a comment that ends it.
static inline bool has_field(const parser *in)
{
    return span_size(in->fields) > 0 && *in->fields.start != '#';
}

// Empty if there is none.
span next_field(parser *in);

// Fails, saying that the field is not `what`, such as "a gain".
ecgz_status bad_field(const parser *in, const char *what, span field);

// Takes a run of digits. False if none comes next.
bool take_digits(span *text, uint64_t *value);

// As real_take, but a decimal comma is read too, with one warning for the header.
bool take_real(parser *in, span *text, double *value);

// Whether all of the field is a finite number.
bool is_number(span field, double *value);

// Fails unless the field is a whole number that is not negative.
ecgz_status parse_count(const parser *in, span field, const char *what, uint64_t *count);

#endif
