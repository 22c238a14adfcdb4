// What the page shows of an archive: its coding, its code books and where its bytes went.
#ifndef ECGZ_CLI_REPORT_SHAPES_H
#define ECGZ_CLI_REPORT_SHAPES_H

#include <ecgz/compare.h>

#include "json.h"

// Decodes the other recording, which must be an archive. Adds members to the object that is open.
ecgz_status json_archive(json_writer *json, const ecgz_comparison *comparison, ecgz_error *error);

#endif
