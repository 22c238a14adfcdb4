#include "methods/codebook/codebook.h"

#include "base/parallel.h"
#include "methods/codebook/layout.h"
#include "methods/codebook/parts.h"

typedef struct {
    const decode_job *whole;
    size_t count;
    track *tracks;
    byte_reader bytes[MAX_PARTS];
} parts_decoder;

static ecgz_status decode_one(void *context, size_t index, ecgz_error *error)
{
    const parts_decoder *self = context;
    decode_job job = *self->whole;
    job.tracks = self->tracks + index * job.track_count;
    job.machine.threads = threads_per_task(job.machine.threads, self->count);
    return decode_part(&job, self->bytes[index], error);
}

static ecgz_status read_parts(parts_decoder *self, byte_reader in, ecgz_error *error)
{
    self->count = reader_byte(&in) / 4U + 1;
    if (self->count > MAX_PARTS)
        return fail_later_format(error);
    for (size_t i = 0; i < self->count; i++) {
        uint64_t size = i + 1 < self->count ? reader_varint(&in) : in.left;
        self->bytes[i] = reader_split(&in, (size_t)MIN(size, SIZE_MAX));
    }
    bool sound = !in.failed;
    for (size_t i = 0; i < self->whole->track_count; i++)
        sound &= self->whole->tracks[i].count >= self->count;
    return sound ? ECGZ_OK
                 : FAIL(error, ECGZ_ERROR_DAMAGED, "a codebook block's parts do not add up");
}

ecgz_status codebook_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    if (in.left == 0 || in.next[0] % 4 != SEVERAL_PARTS)
        return decode_part(job, in, error);
    parts_decoder self = {.whole = job};
    TRY(read_parts(&self, in, error));
    arena memory = {0};
    self.tracks = cut_tracks(job->tracks, job->track_count, self.count, &memory);
    int threads = job->report ? 1 : job->machine.threads;
    ecgz_status status = self.tracks ? parallel_for(threads, self.count, decode_one, &self, error)
                                     : FAIL_MEMORY(error);
    arena_free(&memory);
    return status;
}
