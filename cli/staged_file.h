// An output file that appears whole or not at all.
#ifndef ECGZ_CLI_STAGED_FILE_H
#define ECGZ_CLI_STAGED_FILE_H

#include <limits.h>
#include <stdio.h>

#include <ecgz/error.h>

#include "command.h"

typedef struct {
    FILE *out;
    const char *path;
    char temporary[PATH_MAX];
} staged_file;

// Opens `out` under a temporary name beside `path`; a pipe, a device and "-" are written directly.
// Refuses to replace a file without --force, and even with it a link, one of `inputs` or a file of
// a WFDB record.
ecgz_status staged_open(staged_file *file, const char *path, operand_list inputs,
                        ecgz_error *error);

// Gives the file its name if `status`, that of the work, is ECGZ_OK and every write succeeded.
// Otherwise removes it, and returns the failure.
ecgz_status staged_close(staged_file *file, ecgz_status status, ecgz_error *error);

#endif
