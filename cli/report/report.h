// The page of `ecgz compare --html`: one file that holds its data, its style and its script.
#ifndef ECGZ_CLI_REPORT_REPORT_H
#define ECGZ_CLI_REPORT_REPORT_H

#include <stdio.h>

#include <ecgz/compare.h>

// Measures the comparison, with visitors of its own in `options`, and writes the page. `paths` are
// those of the original and the other. The caller checks `out` for errors.
ecgz_status write_report(FILE *out, ecgz_comparer *comparer, ecgz_compare_options options,
                         const char *const *paths, ecgz_error *error);

#endif
