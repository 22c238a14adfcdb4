#include "methods/codebook/parts.h"

#include "base/parallel.h"
#include "methods/codebook/fit/group_fit.h"
#include "methods/codebook/fit/survey.h"
#include "methods/codebook/layout.h"
#include "methods/predictive/predictive.h"

typedef struct {
    const encode_job *job;
    codebook_layout layout;
    model_coder *coder;
    group *groups;
    size_t group_count;
    arena *models; // One for each group, which may be fitted on any thread.
    arena memory;
    byte_buffer predicted;
} part_encoder;

// A group whose budgets no transform meets goes to the predictive coder after all.
static ecgz_status fit_one(void *context, size_t index, ecgz_error *error)
{
    part_encoder *self = context;
    group *each = &self->groups[index];
    if (fit_group(self->job, self->coder, each, &self->models[index]))
        return ECGZ_OK;
    for (size_t i = 0; i < each->lead_count; i++)
        self->layout.predicted[each->tracks[i]] = true;
    return self->models[index].failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

// A short part takes little time whichever way it is coded, and gains most from the network.
static int quick_index_for(const encode_job *job)
{
    size_t samples = 0;
    for (size_t i = 0; i < job->track_count; i++)
        samples += job->tracks[i].count;
    const effort *pace = effort_for(job->options->level);
    return samples <= pace->longest_part / 4 ? (int)COUNT_OF(QUICK_FROM) - 1 : pace->quick_index;
}

static ecgz_status fit_groups(part_encoder *self, ecgz_error *error)
{
    const encode_job *job = self->job;
    bool *predicted = arena_alloc(&self->memory, job->track_count, sizeof *predicted);
    if (!predicted)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < job->track_count; i++)
        predicted[i] = !suits_transform(&job->tracks[i], &job->budgets[i]);
    const effort *pace = effort_for(job->options->level);
    self->layout =
        (codebook_layout){pace->trellis_index, quick_index_for(job), .predicted = predicted};
    self->coder = model_coder_new(&self->layout, job->machine.simd, &self->memory);
    size_t count = make_groups(job->tracks, predicted, job->track_count, job->machine.simd,
                               &self->memory, &self->groups);
    self->models = arena_alloc(&self->memory, count, sizeof *self->models);
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    self->group_count = count;
    return parallel_for(job->machine.threads, count, fit_one, self, error);
}

static ecgz_status encode_predicted(part_encoder *self, ecgz_error *error)
{
    codebook_layout *layout = &self->layout;
    encode_job part = *self->job;
    for (size_t i = 0; i < part.track_count; i++)
        layout->predicted_count += layout->predicted[i];
    if (layout->predicted_count == 0)
        return ECGZ_OK;
    part.tracks =
        predicted_items(layout, part.tracks, part.track_count, sizeof(track), &self->memory);
    part.budgets = predicted_items(layout, part.budgets, part.track_count, sizeof(error_budget),
                                   &self->memory);
    part.track_count = layout->predicted_count;
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    TRY(predictive_encode(&part, &self->predicted, error));
    layout->predicted_bytes = reader_over(self->predicted.data, self->predicted.size);
    return self->predicted.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status encode(part_encoder *self, const example_observer *observer, byte_buffer *out,
                          ecgz_error *error)
{
    TRY(fit_groups(self, error));
    TRY(encode_predicted(self, error));
    layout_write(&self->layout, self->job->track_count, out);
    if (self->layout.predicted_count == self->job->track_count)
        return ECGZ_OK;
    self->coder->range = range_encoder(out);
    if (observer) {
        self->coder->planes.observer = *observer;
        self->coder->planes.quick_from = SIZE_MAX;
    }
    for (size_t i = 0; i < self->group_count; i++)
        if (!self->layout.predicted[self->groups[i].tracks[0]])
            code_group(self->coder, &self->groups[i]);
    range_encoder_finish(&self->coder->range);
    return ECGZ_OK;
}

ecgz_status encode_part(const encode_job *job, const example_observer *observer, byte_buffer *out,
                        ecgz_error *error)
{
    part_encoder self = {.job = job};
    ecgz_status status = encode(&self, observer, out, error);
    for (size_t i = 0; i < self.group_count; i++)
        arena_free(&self.models[i]);
    buffer_free(&self.predicted);
    arena_free(&self.memory);
    return status;
}

ecgz_status encode_predicted_part(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    layout_write(&(codebook_layout){.predicted_count = job->track_count}, job->track_count, out);
    return predictive_encode(job, out, error);
}
