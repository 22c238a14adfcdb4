// Writes an .ecgz stream: runs of samples, and side data that is opaque here.
//
// Side data and samples may come in any order. After a failure, a writer can only be freed.
#ifndef ECGZ_CONTAINER_WRITER_H
#define ECGZ_CONTAINER_WRITER_H

#include <ecgz/codec.h>

#include "base/progress.h"
#include "container/side.h"

typedef struct container_writer container_writer;

// Checks and copies the options, which may be NULL. Reporting progress is left to the caller.
ecgz_status writer_open(const ecgz_options *options, ecgz_write *write, void *context,
                        container_writer **writer, ecgz_error *error);

// Adds the next piece of a side stream. A `vital` piece, such as a file's header, is stored again
// at the end of a stream of several blocks, so that salvage survives the loss of either copy.
ecgz_status writer_put_side(container_writer *writer, uint32_t stream, const void *data,
                            size_t size, bool vital, ecgz_error *error);

// Starts the next run, with at least one signal. The descriptions are checked and copied.
ecgz_status writer_begin_run(container_writer *writer, const ecgz_signal *signals,
                             size_t signal_count, ecgz_error *error);

// Caps the error of each signal of the current run, in steps, whatever the targets. The array is
// borrowed until the run ends.
void writer_limit_errors(container_writer *writer, const double *largest);

// The current run, with frame_samples filled in.
const ecgz_run *writer_run(const container_writer *writer);

// The frames to give to writer_put_samples at a time: as many blocks as can be coded at once. It
// does not depend on the machine.
size_t writer_batch_frames(const container_writer *writer);

// Lends a block's samples as a decoder will restore them. Called in order, on the caller's thread.
typedef ecgz_status restored_visitor(void *context, const int32_t *const *samples,
                                     const size_t *counts, ecgz_error *error);

typedef struct {
    const int32_t *const *samples; // Only read, and only during the call.
    const size_t *counts;
    restored_visitor *visit; // May be NULL.
    void *context;
    progress_meter *progress; // For the slow methods to report to on their way; may be NULL.
} sample_batch;

// Codes and writes the run's next samples, any number of them. A signal that is given less than
// the others, or less than a whole number of blocks, has ended and can be given no more.
ecgz_status writer_put_samples(container_writer *writer, const sample_batch *batch,
                               ecgz_error *error);

// Ends the stream.
ecgz_status writer_finish(container_writer *writer, ecgz_error *error);

// Valid until the writer is freed.
const ecgz_info *writer_info(const container_writer *writer);

// Accepts NULL.
void writer_free(container_writer *writer);

#endif
