#include "methods/paper/tracks.h"

#include "base/parallel.h"

void load_samples(const track *source, size_t start, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = source->samples[start + i];
}

typedef struct {
    track_encode *encode;
    const encode_job *job;
    byte_buffer *outputs;
} block_writing;

static ecgz_status encode_task(void *context, size_t index, ecgz_error *error)
{
    const block_writing *block = context;
    const encode_job *job = block->job;
    arena memory = {0};
    track_job one = {&job->tracks[index], &job->budgets[index], job->options,
                     job->machine,        job->progress,        &memory};
    one.machine.threads = threads_per_task(job->machine.threads, job->track_count);
    ecgz_status status = block->encode(&one, &block->outputs[index], error);
    arena_free(&memory);
    return status == ECGZ_OK && block->outputs[index].failed ? FAIL_MEMORY(error) : status;
}

ecgz_status encode_tracks(track_encode *encode, const encode_job *job, byte_buffer *out,
                          ecgz_error *error)
{
    arena memory = {0};
    block_writing block = {encode, job, arena_alloc(&memory, job->track_count, sizeof *out)};
    if (!block.outputs)
        return FAIL_MEMORY(error);
    ecgz_status status =
        parallel_for(job->machine.threads, job->track_count, encode_task, &block, error);
    for (size_t i = 0; i < job->track_count; i++) {
        if (i + 1 < job->track_count)
            buffer_put_varint(out, block.outputs[i].size);
        buffer_put(out, block.outputs[i].data, block.outputs[i].size);
        buffer_free(&block.outputs[i]);
    }
    arena_free(&memory);
    return status == ECGZ_OK && out->failed ? FAIL_MEMORY(error) : status;
}
