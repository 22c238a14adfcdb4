#include "methods/codebook/codebook.h"

#include <math.h>

#include "base/parallel.h"
#include "methods/codebook/fit/sharing.h"
#include "methods/codebook/fit/survey.h"
#include "methods/codebook/parts.h"

// Prediction is several times slower to decode, so it must be this much smaller.
static const double RIVAL_SHARE = 0.98;
// Under a limit on the largest error, it starts to win at this share of the usual bits.
static const double LIMITED_SHARE = 0.6;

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

static bool takes_many_bits(const encode_job *job, size_t size)
{
    double samples = 0;
    for (size_t i = 0; i < job->track_count; i++)
        samples +=
            (double)job->tracks[i].count * (isinf(job->budgets[i].largest) ? 1 : LIMITED_SHARE);
    return 8 * (double)size > effort_for(job->options->level)->rival_bits * samples;
}

static bool any_suits_transform(const encode_job *job)
{
    for (size_t i = 0; i < job->track_count; i++)
        if (suits_transform(&job->tracks[i], &job->budgets[i]))
            return true;
    return false;
}

// At many bits a sample, prediction often beats a transform: under a limit on the largest error,
// on derived leads, and most of all on samples that were scaled up and skip most integers.
static ecgz_status try_rival(const encode_job *job, size_t start, byte_buffer *out,
                             ecgz_error *error)
{
    byte_buffer rival = {0};
    ecgz_status status = encode_predicted_part(job, &rival, error);
    if (status == ECGZ_OK && (double)rival.size < RIVAL_SHARE * (double)(out->size - start)) {
        out->size = start;
        buffer_put(out, rival.data, rival.size);
    }
    buffer_free(&rival);
    return status;
}

ecgz_status codebook_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    arena memory = {0};
    parts_encoder self = {.whole = job};
    size_t start = out->size;
    ecgz_status status = encode(&self, out, &memory, error);
    for (size_t i = 0; i < MAX_PARTS; i++)
        buffer_free(&self.bytes[i]);
    arena_free(&memory);
    TRY(status);
    bool has_rival = takes_many_bits(job, out->size - start) && any_suits_transform(job);
    return has_rival ? try_rival(job, start, out, error) : ECGZ_OK;
}
