#include "archive/store.h"

#include <string.h>

#include "archive/file_options.h"
#include "archive/manifest.h"
#include "archive/side_stream.h"
#include "base/numbers.h"

typedef struct {
    read_step step; // First, so that a pointer to it is one to the whole.
    const store_job *job;
    byte_buffer side;
    bool has_ended;
    uint64_t samples_done;
    uint64_t sample_total; // 0 if unknown.

    // The batch of the part in hand.
    const recording *part;
    arena memory;
    int32_t **rows;
    int32_t **ends;
    size_t *counts;
    size_t capacity;
    size_t filled;
} storer;

static ecgz_status write_manifest(storer *self, byte_buffer *summary, ecgz_error *error)
{
    const file_source *files = self->job->files;
    const recording *whole = &files->lent.whole;
    const byte_buffer *head = self->job->part ? summary : &files->reader.head;
    manifest contents = {files->lent.format, files->lent.name, .is_part = self->job->part != NULL};
    if (contents.is_part) {
        manifest_put_summary(&self->job->part->chosen.part, summary);
    } else if (whole->segments) {
        contents.segment_count = whole->segment_count;
        contents.segments =
            arena_alloc(&self->memory, whole->segment_count, sizeof(listed_segment));
        for (size_t i = 0; contents.segments && i < whole->segment_count; i++)
            contents.segments[i] = (listed_segment){whole->segments[i].signal_count > 0,
                                                    whole->segments[i].frame_count};
    }
    if (head->failed || self->memory.failed)
        return FAIL_MEMORY(error);
    contents.head = reader_over(head->data, head->size);
    return manifest_write(self->job->writer, &contents, error);
}

static ecgz_status drain_side(read_step *step, ecgz_error *error)
{
    storer *self = (storer *)step;
    return side_stream_write(self->job->writer, &self->side, false, error);
}

static ecgz_status read_from_files(storer *self, size_t capacity, ecgz_error *error)
{
    file_source *files = self->job->files;
    self->step = (read_step){self->ends, capacity, &self->side, drain_side, 0, false};
    TRY(files->format->read(&files->reader, &self->step, error));
    self->filled += self->step.frame_count;
    self->has_ended = self->step.ends_recording;
    return drain_side(&self->step, error);
}

static ecgz_status read_from_view(storer *self, size_t capacity, ecgz_error *error)
{
    frame_source *frames = &self->job->part->frames;
    frame_run run = {0};
    TRY(frames->next(frames, capacity, &run, error));
    for (size_t i = 0; i < self->part->signal_count && run.count > 0; i++)
        memcpy(self->ends[i], run.samples[i],
               run.count * self->part->signals[i].frame_samples * sizeof(int32_t));
    self->filled += run.count;
    self->has_ended = run.count == 0;
    return ECGZ_OK;
}

static ecgz_status check_progress(storer *self, ecgz_error *error)
{
    const store_job *job = self->job;
    ecgz_status status =
        report_progress(job->options, self->samples_done, self->sample_total, error);
    if (status == ECGZ_OK || self->part->frame_count != ECGZ_UNKNOWN)
        return status;
    if (!self->has_ended)
        warn(job->options, "stopped; the archive ends with the samples that had arrived");
    self->has_ended = true;
    return ECGZ_OK;
}

static ecgz_status store_batch(storer *self, size_t wanted, ecgz_error *error)
{
    const recording *part = self->part;
    for (self->filled = 0; self->filled < wanted && !self->has_ended;) {
        for (size_t i = 0; i < part->signal_count; i++)
            self->ends[i] = self->rows[i] + self->filled * part->signals[i].frame_samples;
        TRY((self->job->part ? read_from_view : read_from_files)(self, wanted - self->filled,
                                                                 error));
        TRY(check_progress(self, error));
    }
    for (size_t i = 0; i < part->signal_count; i++)
        self->counts[i] = self->filled * part->signals[i].frame_samples;
    const ecgz_file_options *options = self->job->options;
    progress_meter meter =
        progress_from(self->samples_done, self->sample_total, options->progress, options->context);
    // What a pipe has brought is kept when the caller cancels, so its blocks must not be cut short.
    sample_batch batch = {(const int32_t *const *)self->rows, self->counts,
                          .progress = part->frame_count == ECGZ_UNKNOWN ? NULL : &meter};
    TRY(writer_put_samples(self->job->writer, &batch, error));
    self->samples_done += self->filled * recording_frame_size(part);
    return check_progress(self, error);
}

static ecgz_status store_part(storer *self, const recording *part, ecgz_error *error)
{
    container_writer *writer = self->job->writer;
    TRY(writer_begin_run(writer, part->signals, part->signal_count, error));
    writer_limit_errors(writer, part->largest_errors);
    size_t batch =
        self->job->is_live ? writer_run(writer)->block_frames : writer_batch_frames(writer);
    arena_free(&self->memory);
    self->part = part;
    self->capacity = MIN(batch, part->frame_count);
    self->rows = recording_buffers(part, self->capacity, &self->memory);
    self->ends = arena_alloc(&self->memory, part->signal_count, sizeof *self->ends);
    self->counts = arena_alloc(&self->memory, part->signal_count, sizeof *self->counts);
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    uint64_t left = part->frame_count;
    for (; left > 0 && !self->has_ended; left -= self->filled)
        TRY(store_batch(self, MIN(self->capacity, left), error));
    return left == 0 || part->frame_count == ECGZ_UNKNOWN
               ? ECGZ_OK
               : fail_changed(self->job->files->reader.path, error);
}

static ecgz_status store_all(storer *self, byte_buffer *summary, ecgz_error *error)
{
    const store_job *job = self->job;
    const recording *whole = job->part ? &job->part->chosen.part : &job->files->lent.whole;
    if (whole->frame_count != ECGZ_UNKNOWN)
        self->sample_total = (uint64_t)recording_sample_count(whole);
    TRY(write_manifest(self, summary, error));
    for (size_t i = 0; i < recording_part_count(whole); i++)
        if (recording_part(whole, i)->signal_count > 0)
            TRY(store_part(self, recording_part(whole, i), error));
    while (!job->part && !self->has_ended)
        TRY(read_from_files(self, 0, error));
    TRY(side_stream_write(job->writer, &self->side, true, error));
    return writer_finish(job->writer, error);
}

ecgz_status store_recording(const store_job *job, ecgz_error *error)
{
    storer self = {.job = job};
    byte_buffer summary = {0};
    ecgz_status status = store_all(&self, &summary, error);
    buffer_free(&summary);
    buffer_free(&self.side);
    arena_free(&self.memory);
    return status;
}
