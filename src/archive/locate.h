// From the path that a user gives to the recording that is meant.
#ifndef ECGZ_ARCHIVE_LOCATE_H
#define ECGZ_ARCHIVE_LOCATE_H

#include "formats/format.h"

#define ARCHIVE_EXTENSION ".ecgz"
#define HEADER_EXTENSION ".hea"

typedef struct {
    const char *path; // Of the main file.
    bool is_archive;
    ecgz_file_format format;     // ECGZ_FILE_NONE for an archive.
    const path_list *neighbours; // As in format_reader.
} located;

// Tells what a file is from its start, or for a WFDB header from its name. If it is nothing known,
// the format is ECGZ_FILE_NONE.
ecgz_status identify_file(const char *path, located *found, ecgz_error *error);

// Also leads from a signal file or a bare name to the header. The path is `given` or in `memory`.
ecgz_status locate_recording(const char *given, const ecgz_file_options *options, arena *memory,
                             located *found, ecgz_error *error);

// Lists the other files of a WFDB record, without warnings. The list is in `memory`.
ecgz_status list_record_files(const located *record, const ecgz_file_options *options,
                              arena *memory, path_list *files, ecgz_error *error);

// The usual path of a recording's archive; NULL if there is no memory.
const char *archive_path_for(arena *memory, const located *input);

#endif
