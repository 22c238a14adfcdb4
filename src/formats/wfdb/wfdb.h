// WFDB records: a header, signal files in any sample format, and annotation files.
#ifndef ECGZ_FORMATS_WFDB_WFDB_H
#define ECGZ_FORMATS_WFDB_WFDB_H

#include "formats/format.h"

extern const file_format WFDB_FORMAT;

// The row's functions.
ecgz_status wfdb_list_parts(format_reader *reader, path_list *parts, ecgz_error *error);
ecgz_status wfdb_open(format_reader *reader, ecgz_error *error);
ecgz_status wfdb_read(format_reader *reader, read_step *step, ecgz_error *error);
void wfdb_close(format_reader *reader);
ecgz_status wfdb_restore(const write_job *job, ecgz_error *error);
ecgz_status wfdb_describe(byte_reader head, const char *name, arena *memory, recording *whole,
                          ecgz_error *error);
ecgz_status wfdb_write(const write_job *job, ecgz_error *error);

#endif
