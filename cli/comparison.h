// A measured comparison as a table and as JSON.
#ifndef ECGZ_CLI_COMPARISON_H
#define ECGZ_CLI_COMPARISON_H

#include <ecgz/compare.h>

#include "json.h"

// Whether a sample that is valid on both sides differs.
bool any_error(const ecgz_comparison *comparison);

void put_comparison(FILE *out, const ecgz_comparison *comparison);

// Adds members to the object that is open. `paths` are those of the original and the other.
void json_comparison(json_writer *json, const ecgz_comparison *comparison,
                     const char *const *paths);

#endif
