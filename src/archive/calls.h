// The calls on one recording, as a folder makes them: with options that are settled already.
#ifndef ECGZ_ARCHIVE_CALLS_H
#define ECGZ_ARCHIVE_CALLS_H

#include "archive/locate.h"

typedef struct {
    const char *output;
    const ecgz_options *codec; // For compressing; may be NULL.
    const ecgz_file_options *options;
    ecgz_result **result; // May be NULL; else it points to NULL.
    bool skips_done;      // If the main file exists, restoring succeeds at once, with no result.
} file_call;

ecgz_status compress_located(const located *input, const file_call *call, ecgz_error *error);
ecgz_status decompress_archive(const char *archive, const file_call *call, ecgz_error *error);

#endif
