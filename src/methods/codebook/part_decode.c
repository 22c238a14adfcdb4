#include "methods/codebook/parts.h"

#include "methods/codebook/layout.h"
#include "methods/codebook/model/group.h"
#include "methods/codebook/model/paint.h"
#include "methods/predictive/predictive.h"

enum {
    TILE = TONE_STRETCH, // Samples painted at once, in the cache.
};

static bool expand_lead(const frame *shared, lead *leads, size_t index, arena *memory)
{
    lead *self = &leads[index];
    mix_sources sources = mean_sources(leads, index);
    bool done = expand_means(shared, &sources, &self->means, memory) &&
                expand_modes(shared, &self->modes, memory);
    for (size_t i = 0; done && i < self->tones.count; i++)
        done = expand_tone(shared, &self->tones.list[i], memory);
    return done;
}

static bool is_a_source(const group *self, size_t index)
{
    for (size_t s = 0; s < MAX_SOURCES && index + 1 + s < self->lead_count; s++)
        for (int zone = 0; zone < MIX_ZONES; zone++)
            if (self->leads[index + 1 + s].blends[zone].weights[s] != 0)
                return true;
    return false;
}

static bool restore_group(const decode_job *job, group *self, arena *memory)
{
    const frame *shared = &self->shared;
    float *signal = arena_alloc(memory, shared->count, sizeof *signal);
    float *tile = arena_alloc(memory, MIN(shared->count, TILE), sizeof *tile);
    float *beat = new_shapes(shared, 1, memory);
    for (size_t index = 0; index < self->lead_count; index++) {
        if (memory->failed || !expand_lead(shared, self->leads, index, memory))
            return false;
        lead *each = &self->leads[index];
        const track *target = &job->tracks[each->track];
        float *coefficients = each->variation = each->residual.values;
        residual_coefficients(shared, self->leads, index, coefficients);
        wavelet_inverse(shared->kernels, &shared->bands, coefficients, signal);
        painter brush = {shared, each, PAINT_ALL, .beat = beat};
        for (size_t first = 0; first < shared->count; first += TILE) {
            size_t count = MIN(shared->count - first, TILE);
            memset(tile, 0, count * sizeof *tile);
            paint(&brush, (stretch){tile, (ptrdiff_t)first, count});
            shared->kernels->round_sum(target->samples + first, signal + first, tile,
                                       limits_of(each, target), count);
        }
        apply_corrections(&each->fixes, target);
        if (is_a_source(self, index) && !add_variation(shared, each, signal, coefficients))
            return false;
        if (job->report)
            report_means(shared, &each->means, each->track, job->report);
    }
    if (job->report)
        job->report->beat_count += shared->beats.count;
    return true;
}

static ecgz_status decode_groups(const decode_job *job, const codebook_layout *layout,
                                 arena *memory, ecgz_error *error)
{
    group *groups;
    size_t count = make_groups(job->tracks, layout->predicted, job->track_count, job->machine.simd,
                               memory, &groups);
    model_coder *coder = model_coder_new(layout, job->machine.simd, memory);
    if (memory->failed)
        return FAIL_MEMORY(error);
    coder->range = range_decoder(layout->group_bytes);
    coder->report = job->report;
    for (size_t i = 0; i < count; i++) {
        code_group(coder, &groups[i]);
        if (memory->failed || (!coder->damaged && !restore_group(job, &groups[i], memory)))
            return FAIL_MEMORY(error);
        if (coder->damaged)
            return FAIL(error, ECGZ_ERROR_DAMAGED, "a codebook block holds an impossible value");
    }
    return ECGZ_OK;
}

static ecgz_status decode(const decode_job *job, byte_reader in, arena *memory, ecgz_error *error)
{
    codebook_layout layout = {.predicted = arena_alloc(memory, job->track_count, sizeof(bool))};
    if (!layout.predicted)
        return FAIL_MEMORY(error);
    TRY(layout_read(in, job->track_count, &layout, error));
    if (layout.predicted_count > 0) {
        decode_job part = *job;
        part.track_count = layout.predicted_count;
        part.tracks =
            predicted_items(&layout, job->tracks, job->track_count, sizeof(track), memory);
        if (!part.tracks)
            return FAIL_MEMORY(error);
        TRY(predictive_decode(&part, layout.predicted_bytes, error));
    }
    return layout.predicted_count < job->track_count ? decode_groups(job, &layout, memory, error)
                                                     : ECGZ_OK;
}

ecgz_status decode_part(const decode_job *job, byte_reader in, ecgz_error *error)
{
    arena memory = {0};
    ecgz_status status = decode(job, in, &memory, error);
    arena_free(&memory);
    return status;
}
