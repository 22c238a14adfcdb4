// Writing files so that they appear whole or not at all, and only inside their folder.
#ifndef ECGZ_FORMATS_OUTPUT_H
#define ECGZ_FORMATS_OUTPUT_H

#include "formats/files.h"

typedef struct output_file output_file;

// The files of one job. Set the first group of fields and leave the rest zero.
typedef struct {
    const char *folder;       // May be empty for the current one. Made if it is missing.
    bool force;               // Replace files that exist.
    const input_list *inputs; // Never replaced, and as private as the outputs. May be NULL.
    bool to_stream;           // There is one file, and it goes to `stream` as it is written.
    int stream;
    const char *device; // If not NULL, a device or a named pipe to open in place of `stream`.

    arena memory;
    output_file *newest;
    const char *main_path; // Of the first file, unless that is a stream.
    size_t count;
    uint64_t total_size;
} output_set;

// Starts a file under a temporary name. `name` is untrusted: it may lead into a subfolder, but
// not out of the folder, and not through a link. The set owns the file.
ecgz_status output_create(output_set *set, const char *name, output_file **created,
                          ecgz_error *error);

// Appends, without buffering: write tens of kilobytes at a time.
ecgz_status output_write(output_file *file, const void *data, size_t size, ecgz_error *error);

// Appends what a buffer holds, and empties it. A failed buffer is ECGZ_ERROR_MEMORY.
ecgz_status output_drain(output_file *file, byte_buffer *buffer, ecgz_error *error);

// Ends a file early, to give back its descriptor.
ecgz_status output_close(output_file *file, ecgz_error *error);

// Gives every file its name. The first created, the main file, comes last: it shows that the rest
// are there.
ecgz_status output_commit(output_set *set, ecgz_error *error);

// Removes what has not been committed, and releases the set.
void output_set_free(output_set *set);

#endif
