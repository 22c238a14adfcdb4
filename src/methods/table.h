// The table of methods. A new method is a new row.
#ifndef ECGZ_METHODS_TABLE_H
#define ECGZ_METHODS_TABLE_H

#include "methods/method.h"

typedef struct {
    const char *name;      // As in --method.
    method_encode *encode; // NULL in the decoder-only library.
    method_decode *decode;
    bool needs_no_target; // With none given, it runs as in the paper and gets no default.
    // Checks the options that only this method understands. May be NULL.
    ecgz_status (*check)(const ecgz_options *options, ecgz_error *error);
} method_row;

// NULL if this release has no such method.
const method_row *method_by_number(ecgz_method number);

#endif
