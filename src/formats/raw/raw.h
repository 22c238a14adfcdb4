// Raw samples: interleaved signed little-endian integers, in a file or from a pipe.
//
// The head is one byte, the bits in a sample. The side stream is what follows the last whole frame.
#ifndef ECGZ_FORMATS_RAW_RAW_H
#define ECGZ_FORMATS_RAW_RAW_H

#include "formats/format.h"

enum {
    RAW_STEP_SAMPLES = 1 << 15
};

extern const file_format RAW_FORMAT;

// The row's functions. The reader's path is "-" for standard input.
ecgz_status raw_open(format_reader *reader, ecgz_error *error);
ecgz_status raw_read(format_reader *reader, read_step *step, ecgz_error *error);
void raw_close(format_reader *reader);
ecgz_status raw_restore(const write_job *job, ecgz_error *error);
ecgz_status raw_write(const write_job *job, ecgz_error *error);

#endif
