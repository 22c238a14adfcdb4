// What a WFDB record keeps in the side stream: numbers, and stretches of files.
//
// All numbers are zero for a regular record. Zeros at the end of the stream are left out, so such
// a record has no side stream at all.
#ifndef ECGZ_FORMATS_WFDB_SIDE_H
#define ECGZ_FORMATS_WFDB_SIDE_H

#include "formats/format.h"

// Start from {0}, and set `step` for each call of `read`.
typedef struct {
    read_step *step;
    size_t zeros_owed;
} side_out;

void side_put_number(side_out *out, uint64_t number);

// Puts the size, then the bytes.
void side_put_bytes(side_out *out, const void *data, size_t size);

// Likewise for a file's bytes from `start` up to `end`.
ecgz_status side_put_file(side_out *out, const input_file *file, uint64_t start, uint64_t end,
                          ecgz_error *error);

ecgz_status side_take_number(side_source *in, uint64_t *number, ecgz_error *error);

// Lends at most `limit` bytes until the next call.
ecgz_status side_take_bytes(side_source *in, size_t limit, byte_reader *bytes, ecgz_error *error);

// Appends the bytes, however many, to a file.
ecgz_status side_take_file(side_source *in, output_file *file, ecgz_error *error);

#endif
