// From the output path that a user gives to a folder, a name and a format.
#ifndef ECGZ_ARCHIVE_DESTINATION_H
#define ECGZ_ARCHIVE_DESTINATION_H

#include "archive/locate.h"
#include "archive/source.h"

typedef struct {
    const char *folder;
    const char *name;
    const char *path; // The two together; "-" for standard output.
    ecgz_file_format format;
    bool to_stream;
    const char *device; // The stream, unless that is standard output.
} destination;

// As ecgz_compress_file describes. The texts are borrowed, or in `memory`.
ecgz_status destination_of_archive(const located *input, const char *output, arena *memory,
                                   destination *place, ecgz_error *error);

// As ecgz_decompress_file describes. `place->format` starts as the one asked for.
ecgz_status destination_of_files(const source *stored, const char *archive, const char *output,
                                 arena *memory, destination *place, ecgz_error *error);

// An empty set of outputs there.
output_set destination_outputs(const destination *place, const input_list *inputs, bool force);

#endif
