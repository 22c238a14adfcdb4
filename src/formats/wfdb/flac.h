// FLAC signal files, through libFLAC. Samples are interleaved; a row has one of each channel.
#ifndef ECGZ_FORMATS_WFDB_FLAC_H
#define ECGZ_FORMATS_WFDB_FLAC_H

#include "formats/output.h"

typedef struct {
    size_t channel_count;
    int bits;
    uint64_t row_count;
} flac_shape;

typedef struct flac_reader flac_reader;

// Takes its own memory from `memory`. Close `*opened` even on failure.
ecgz_status flac_reader_open(const input_file *file, flac_shape shape, arena *memory,
                             flac_reader **opened, ecgz_error *error);

// Reads up to `row_count` rows, or steps over them if `samples` is NULL. Fewer come only at the
// end of the file, or at damage.
ecgz_status flac_read(flac_reader *reader, int32_t *samples, uint64_t row_count, uint64_t *got,
                      ecgz_error *error);

// Whether all that was read is as flac_write would store it: undamaged, and of the shape's width.
bool flac_reader_regular(const flac_reader *reader);

// Accepts NULL.
void flac_reader_close(flac_reader *reader);

typedef struct flac_writer flac_writer;

// Takes its own memory from `memory`. Close `*opened` even on failure.
ecgz_status flac_writer_open(output_file *file, flac_shape shape, arena *memory,
                             flac_writer **opened, ecgz_error *error);
ecgz_status flac_write(flac_writer *writer, const int32_t *samples, size_t row_count,
                       ecgz_error *error);
ecgz_status flac_writer_finish(flac_writer *writer, ecgz_error *error);

// Accepts NULL.
void flac_writer_close(flac_writer *writer);

#endif
