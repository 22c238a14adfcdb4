// Where a decoder's bytes come from.
#ifndef ECGZ_CONTAINER_SOURCE_H
#define ECGZ_CONTAINER_SOURCE_H

#include <ecgz/codec.h>

#include "base/bytes.h"

typedef struct {
    ecgz_read *read;
    void *context;
    uint64_t length; // ECGZ_UNKNOWN if it can only be read in order.
} byte_source;

static inline bool source_can_seek(const byte_source *source)
{
    return source->length != ECGZ_UNKNOWN;
}

// Appends the `size` bytes at `offset` to `out`, or as many as there are.
ecgz_status source_append(const byte_source *source, uint64_t offset, size_t size, byte_buffer *out,
                          ecgz_error *error);

// A source over `*bytes`, which it borrows.
byte_source source_over_memory(byte_reader *bytes);

typedef struct {
    int descriptor; // Negative if the file is not open.
    bool can_seek;
} source_file;

// Opens a file or a named pipe. The source borrows `*file`, which is to be closed either way.
ecgz_status source_open_file(const char *path, source_file *file, byte_source *source,
                             ecgz_error *error);
void source_close_file(source_file *file);

#endif
