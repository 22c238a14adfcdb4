// The public encoder: a writer with one run, behind a queue for each signal.
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/numbers.h"
#include "container/writer.h"
#include "methods/options.h"

struct ecgz_encoder {
    container_writer *writer;
    const ecgz_run *run;
    ecgz_progress *progress;
    void *progress_context;
    bool is_live; // Blocks are not to wait for a batch to fill.
    bool is_spent;

    arena memory;
    byte_buffer *queues; // Of int32_t.
    const int32_t **batch_samples;
    size_t *batch_counts;
};

static ecgz_status start(ecgz_encoder *self, const ecgz_signal *signals, size_t count,
                         const ecgz_options *options, ecgz_error *error)
{
    ecgz_options settled;
    TRY(options_settle(options, &settled, error));
    self->progress = settled.progress;
    self->progress_context = settled.progress_context;
    self->is_live = settled.block_seconds > 0;
    TRY(writer_begin_run(self->writer, signals, count, error));
    self->run = writer_run(self->writer);
    self->queues = arena_alloc(&self->memory, count, sizeof *self->queues);
    self->batch_samples = arena_alloc(&self->memory, count, sizeof *self->batch_samples);
    self->batch_counts = arena_alloc(&self->memory, count, sizeof *self->batch_counts);
    return self->memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status ecgz_encoder_open(const ecgz_signal *signals, size_t signal_count,
                              const ecgz_options *options, ecgz_write *write, void *context,
                              ecgz_encoder **encoder, ecgz_error *error)
{
    *encoder = NULL;
    if (!write)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "an encoder needs a function to write with");
    ecgz_encoder *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY(error);
    ecgz_status status = writer_open(options, write, context, &self->writer, error);
    if (status == ECGZ_OK)
        status = start(self, signals, signal_count, options, error);
    if (status == ECGZ_OK)
        *encoder = self;
    else
        ecgz_encoder_free(self);
    return status;
}

// Codes `counts` samples of each signal, a batch at a time.
// `total` is for the progress report.
static ecgz_status code_frames(ecgz_encoder *self, const int32_t *const *samples,
                               const uint64_t *counts, uint64_t total, ecgz_error *error)
{
    size_t batch_frames = writer_batch_frames(self->writer);
    for (uint64_t first = 0;; first += batch_frames) {
        bool any = false;
        for (size_t i = 0; i < self->run->signal_count; i++) {
            uint64_t start = first * self->run->signals[i]->frame_samples;
            size_t most = batch_frames * self->run->signals[i]->frame_samples;
            self->batch_counts[i] = counts[i] > start ? (size_t)MIN(counts[i] - start, most) : 0;
            self->batch_samples[i] = counts[i] > start ? samples[i] + start : NULL;
            any |= counts[i] > start;
        }
        if (!any)
            return ECGZ_OK;
        const ecgz_info *info = writer_info(self->writer);
        progress_meter meter =
            progress_from(info->sample_count, total, self->progress, self->progress_context);
        sample_batch batch = {self->batch_samples, self->batch_counts, .progress = &meter};
        TRY(writer_put_samples(self->writer, &batch, error));
        if (self->progress && !self->progress(self->progress_context, info->sample_count, total))
            return FAIL(error, ECGZ_ERROR_CANCELLED, "cancelled");
    }
}

static size_t queued(const ecgz_encoder *self, size_t signal)
{
    return self->queues[signal].size / sizeof(int32_t);
}

// Codes and removes `frames` from the front of each queue, or all there is for ECGZ_UNKNOWN.
static ecgz_status drain(ecgz_encoder *self, uint64_t frames, ecgz_error *error)
{
    size_t count = self->run->signal_count;
    arena memory = {0};
    const int32_t **samples = arena_alloc(&memory, count, sizeof *samples);
    uint64_t *counts = arena_alloc(&memory, count, sizeof *counts);
    ecgz_status status = memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
    for (size_t i = 0; i < count && status == ECGZ_OK; i++) {
        samples[i] = (void *)self->queues[i].data;
        counts[i] = frames == ECGZ_UNKNOWN ? queued(self, i)
                                           : frames * self->run->signals[i]->frame_samples;
    }
    if (status == ECGZ_OK)
        status = code_frames(self, samples, counts, 0, error);
    for (size_t i = 0; i < count && status == ECGZ_OK; i++) {
        byte_buffer *queue = &self->queues[i];
        queue->size -= counts[i] * sizeof(int32_t);
        if (queue->size > 0)
            memmove(queue->data, samples[i] + counts[i], queue->size);
    }
    arena_free(&memory);
    return status;
}

static ecgz_status code_what_is_ready(ecgz_encoder *self, ecgz_error *error)
{
    uint64_t unit = self->is_live ? self->run->block_frames : writer_batch_frames(self->writer);
    uint64_t ready = UINT64_MAX;
    for (size_t i = 0; i < self->run->signal_count && ready > 0; i++)
        ready = MIN(ready, queued(self, i) / self->run->signals[i]->frame_samples / unit);
    return ready > 0 ? drain(self, ready * unit, error) : ECGZ_OK;
}

static ecgz_status check_usable(const ecgz_encoder *self, ecgz_error *error)
{
    if (self->is_spent)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the encoder has finished or failed");
    return ECGZ_OK;
}

static ecgz_status push(ecgz_encoder *self, size_t signal, const int32_t *samples, size_t count,
                        ecgz_error *error)
{
    if (signal >= self->run->signal_count)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "there is no signal %zu", signal);
    if (count > 0 && !samples)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the samples are NULL");
    size_t step = writer_batch_frames(self->writer) * self->run->signals[signal]->frame_samples;
    for (size_t done = 0; done < count; done += step) {
        buffer_put(&self->queues[signal], samples + done,
                   MIN(step, count - done) * sizeof *samples);
        if (self->queues[signal].failed)
            return FAIL_MEMORY(error);
        TRY(code_what_is_ready(self, error));
    }
    return ECGZ_OK;
}

ecgz_status ecgz_encoder_push(ecgz_encoder *encoder, size_t signal, const int32_t *samples,
                              size_t count, ecgz_error *error)
{
    TRY(check_usable(encoder, error));
    ecgz_status status = push(encoder, signal, samples, count, error);
    encoder->is_spent = status != ECGZ_OK;
    return status;
}

// Moves whole frames into the queues.
static ecgz_status unweave(ecgz_encoder *self, const int32_t *frames, size_t count,
                           size_t frame_size, ecgz_error *error)
{
    for (size_t i = 0; i < self->run->signal_count; i++) {
        size_t width = self->run->signals[i]->frame_samples;
        int32_t *room = (void *)buffer_extend(&self->queues[i], count * width * sizeof *room);
        if (!room)
            return FAIL_MEMORY(error);
        for (size_t frame = 0; frame < count; frame++) {
            for (size_t k = 0; k < width; k++)
                *room++ = frames[frame * frame_size + k];
        }
        frames += width;
    }
    return ECGZ_OK;
}

static ecgz_status push_frames(ecgz_encoder *self, const int32_t *frames, size_t count,
                               ecgz_error *error)
{
    if (count > 0 && !frames)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the frames are NULL");
    size_t frame_size = 0;
    for (size_t i = 0; i < self->run->signal_count; i++)
        frame_size += self->run->signals[i]->frame_samples;
    size_t step = writer_batch_frames(self->writer);
    for (size_t done = 0; done < count; done += step) {
        TRY(unweave(self, frames + done * frame_size, MIN(step, count - done), frame_size, error));
        TRY(code_what_is_ready(self, error));
    }
    return ECGZ_OK;
}

ecgz_status ecgz_encoder_push_frames(ecgz_encoder *encoder, const int32_t *frames,
                                     size_t frame_count, ecgz_error *error)
{
    TRY(check_usable(encoder, error));
    ecgz_status status = push_frames(encoder, frames, frame_count, error);
    encoder->is_spent = status != ECGZ_OK;
    return status;
}

ecgz_status ecgz_encoder_finish(ecgz_encoder *encoder, ecgz_error *error)
{
    TRY(check_usable(encoder, error));
    encoder->is_spent = true;
    TRY(drain(encoder, ECGZ_UNKNOWN, error));
    return writer_finish(encoder->writer, error);
}

const ecgz_info *ecgz_encoder_info(const ecgz_encoder *encoder)
{
    return writer_info(encoder->writer);
}

void ecgz_encoder_free(ecgz_encoder *encoder)
{
    if (!encoder)
        return;
    for (size_t i = 0; encoder->queues && i < encoder->run->signal_count; i++)
        buffer_free(&encoder->queues[i]);
    arena_free(&encoder->memory);
    writer_free(encoder->writer);
    free(encoder);
}

static ecgz_status write_to_buffer(void *context, const void *data, size_t size, ecgz_error *error)
{
    byte_buffer *buffer = context;
    buffer_put(buffer, data, size);
    return buffer->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

// The caller's arrays are coded where they lie, past the queues.
static ecgz_status encode_all(ecgz_encoder *self, const int32_t *const *samples,
                              const uint64_t *counts, ecgz_error *error)
{
    uint64_t total = 0;
    for (size_t i = 0; i < self->run->signal_count; i++) {
        if (!counts || (counts[i] > 0 && !(samples && samples[i])))
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "the samples of signal %zu are NULL", i);
        total += counts[i];
    }
    TRY(code_frames(self, samples, counts, total, error));
    return writer_finish(self->writer, error);
}

ecgz_status ecgz_encode(const ecgz_signal *signals, size_t signal_count,
                        const int32_t *const *samples, const uint64_t *counts,
                        const ecgz_options *options, void **data, size_t *size, ecgz_error *error)
{
    byte_buffer stream = {0};
    ecgz_encoder *encoder;
    ecgz_status status = ecgz_encoder_open(signals, signal_count, options, write_to_buffer, &stream,
                                           &encoder, error);
    if (status == ECGZ_OK)
        status = encode_all(encoder, samples, counts, error);
    ecgz_encoder_free(encoder);
    if (status != ECGZ_OK)
        buffer_free(&stream);
    *data = stream.data;
    *size = stream.size;
    return status;
}

void ecgz_free(void *data)
{
    free(data);
}
