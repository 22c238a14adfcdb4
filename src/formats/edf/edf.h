// EDF, EDF+, BDF and BDF+. Each data record is a frame, and annotations go to the side stream.
#ifndef ECGZ_FORMATS_EDF_EDF_H
#define ECGZ_FORMATS_EDF_EDF_H

#include "formats/format.h"

extern const file_format EDF_FORMAT;

// The functions of that row; see file_format.
ecgz_status edf_open(format_reader *reader, ecgz_error *error);
ecgz_status edf_read(format_reader *reader, read_step *step, ecgz_error *error);
ecgz_status edf_restore(const write_job *job, ecgz_error *error);
ecgz_status edf_write(const write_job *job, ecgz_error *error);

#endif
