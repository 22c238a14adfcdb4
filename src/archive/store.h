// Moves a recording into a container: the manifest, the samples and the side stream.
#ifndef ECGZ_ARCHIVE_STORE_H
#define ECGZ_ARCHIVE_STORE_H

#include "archive/file_source.h"
#include "archive/view.h"
#include "container/writer.h"

typedef struct {
    container_writer *writer;
    const ecgz_file_options *options;
    file_source *files; // Not yet read from.
    view *part;         // Of those files; NULL to store them whole.
    bool is_live;       // Each block is written as soon as it is full.
} store_job;

// Finishes the writer. Cancelling a pipe ends it like its end, as its samples cannot be had again.
ecgz_status store_recording(const store_job *job, ecgz_error *error);

#endif
