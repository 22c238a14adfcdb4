#include "methods/codebook/codebook.h"

#include "base/parallel.h"
#include "methods/codebook/fit/sharing.h"
#include "methods/codebook/parts.h"

typedef struct {
    const encode_job *whole;
    size_t count;
    track *tracks;
    error_budget *budgets;
    byte_buffer bytes[MAX_PARTS];
} parts_encoder;

static ecgz_status encode_one(void *context, size_t index, ecgz_error *error)
{
    parts_encoder *self = context;
    encode_job job = *self->whole;
    job.tracks = self->tracks + index * job.track_count;
    job.budgets = self->budgets + index * job.track_count;
    job.machine.threads = threads_per_task(job.machine.threads, self->count);
    TRY(encode_part(&job, NULL, &self->bytes[index], error));
    return self->bytes[index].failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status encode(parts_encoder *self, byte_buffer *out, arena *memory, ecgz_error *error)
{
    const encode_job *job = self->whole;
    self->count = share_budgets(job, &self->budgets, memory);
    self->tracks = cut_tracks(job->tracks, job->track_count, self->count, memory);
    if (memory->failed)
        return FAIL_MEMORY(error);
    if (self->count == 1)
        return encode_part(job, NULL, out, error);
    TRY(parallel_for(job->machine.threads, self->count, encode_one, self, error));
    buffer_put_byte(out, (uint8_t)(SEVERAL_PARTS + 4 * (self->count - 1)));
    for (size_t i = 0; i < self->count; i++) {
        if (i + 1 < self->count)
            buffer_put_varint(out, self->bytes[i].size);
        buffer_put(out, self->bytes[i].data, self->bytes[i].size);
    }
    return ECGZ_OK;
}

ecgz_status codebook_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    arena memory = {0};
    parts_encoder self = {.whole = job};
    ecgz_status status = encode(&self, out, &memory, error);
    for (size_t i = 0; i < MAX_PARTS; i++)
        buffer_free(&self.bytes[i]);
    arena_free(&memory);
    return status;
}
