// Tables of numbers in text: CSV, TSV and space-aligned. Each row is a frame.
#ifndef ECGZ_FORMATS_TEXT_TEXT_H
#define ECGZ_FORMATS_TEXT_TEXT_H

#include "formats/format.h"

extern const file_format TEXT_FORMAT;

// The functions of that row; see file_format.
ecgz_status text_open(format_reader *reader, ecgz_error *error);
ecgz_status text_read(format_reader *reader, read_step *step, ecgz_error *error);
void text_close(format_reader *reader);
ecgz_status text_restore(const write_job *job, ecgz_error *error);
ecgz_status text_write(const write_job *job, ecgz_error *error);

#endif
