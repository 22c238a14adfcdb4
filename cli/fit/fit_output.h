// What `ecgz fit` writes: a table of the segments as CSV or JSON, and a drawing of the first few.
#ifndef ECGZ_CLI_FIT_OUTPUT_H
#define ECGZ_CLI_FIT_OUTPUT_H

#include <ecgz/fit.h>

#include "json.h"

// A segment, and where it belongs.
typedef struct {
    ecgz_system_kind system;
    const ecgz_signal *signal;
    size_t number;   // Among the signal's segments, from 0.
    uint64_t origin; // The samples of the signal that come before those that were read.
    const ecgz_segment *segment;
} fit_row;

// The time of one of the samples that were read, in the whole recording; NaN without a rate.
double fit_row_seconds(const fit_row *row, uint64_t sample);

// Set the first five fields, and zero the rest.
typedef struct {
    FILE *out;
    bool as_json;
    ecgz_system_kind system;
    size_t most_parameters;
    size_t most_functions;
    json_writer json;
} fit_table;

void fit_table_start(fit_table *table);
// The segment has a fit.
void fit_table_add(fit_table *table, const fit_row *row);
void fit_table_finish(fit_table *table);

enum {
    MAX_PANELS = 8
};

// Holds the panels until their number, and so the drawing's height, is known.
typedef struct {
    FILE *panels;
    char *text;
    size_t size;
    size_t panel_count;
} fit_drawing;

// False if memory runs out. Otherwise end with fit_drawing_finish, and keep the struct in place.
bool fit_drawing_start(fit_drawing *drawing);
// The segment has a fit.
void fit_drawing_add(fit_drawing *drawing, const fit_row *row);
// Writes the SVG and releases the drawing. False if memory ran out.
bool fit_drawing_finish(fit_drawing *drawing, FILE *out);

#endif
