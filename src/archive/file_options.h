// The caller's options for files, and the ways back to the caller.
#ifndef ECGZ_ARCHIVE_FILE_OPTIONS_H
#define ECGZ_ARCHIVE_FILE_OPTIONS_H

#include <ecgz/recording.h>

// Checks `given`, which may be NULL, and copies it. Strings are borrowed.
ecgz_status file_options_settle(const ecgz_file_options *given, ecgz_file_options *settled,
                                ecgz_error *error);

// Whether the options name signals or times.
bool asks_for_part(const ecgz_file_options *options);

// Fails if the caller cancels.
ecgz_status report_progress(const ecgz_file_options *options, uint64_t done, uint64_t total,
                            ecgz_error *error);

// Returns `status`, having put the path before a message that names no file yet.
ecgz_status blame_file(const char *path, ecgz_status status, ecgz_error *error);

#endif
