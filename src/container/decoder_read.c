// Getting samples from the public decoder: piece by piece, a range at once, or in one call.
#include "container/decoder.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

static ecgz_status select_range(ecgz_decoder *self, frame_range range, ecgz_error *error)
{
    open_stream *from = &self->stream;
    const ecgz_info *info = &from->catalog.info;
    bool in_order = from->access == ACCESS_IN_ORDER;
    while (in_order && range.run >= info->run_count && !info->complete) {
        chunk found;
        TRY(stream_advance(from, &from->room, &found, error));
    }
    const run_record *run = catalog_run(&from->catalog, range.run);
    if (!run)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "there is no run %zu", range.run);
    bool may_grow = in_order && !info->complete;
    range.end = MIN(range.end, may_grow ? MAX_STREAM_SAMPLES : run->lent.frame_count);
    self->selection = range;
    self->selected_first = range.first;
    return ECGZ_OK;
}

ecgz_status ecgz_decoder_select(ecgz_decoder *decoder, size_t run, uint64_t first_frame,
                                uint64_t end_frame, ecgz_error *error)
{
    frame_range range = {run, first_frame, end_frame};
    return decoder_locate(decoder, select_range(decoder, range, error), error);
}

// Makes the decoder's piece of the frames from `first` up to `end`, which lie in `block`.
static ecgz_status cut_piece(ecgz_decoder *self, const decoded_block *block, uint64_t first,
                             uint64_t end, ecgz_error *error)
{
    const run_record *run = catalog_run(&self->stream.catalog, self->selection.run);
    size_t count = run->lent.signal_count;
    self->piece_samples.size = self->piece_counts.size = 0;
    const int32_t **samples = (void *)buffer_extend(&self->piece_samples, count * sizeof *samples);
    size_t *counts = (void *)buffer_extend(&self->piece_counts, count * sizeof *counts);
    if (!samples || !counts)
        return FAIL_MEMORY(error);
    size_t skipped = (size_t)(first % run->lent.block_frames);
    size_t frames = (size_t)(end - first);
    for (size_t i = 0; i < count; i++) {
        size_t width = run->signals[i].frame_samples;
        size_t start = MIN(skipped * width, block->counts[i]);
        samples[i] = block->samples[i] + start;
        counts[i] = MIN(frames * width, block->counts[i] - start);
    }
    self->piece = (ecgz_piece){first, frames, samples, counts, block->lost};
    return ECGZ_OK;
}

static ecgz_status report_progress(const ecgz_decoder *self, ecgz_error *error)
{
    uint64_t done = self->piece.first_frame + self->piece.frame_count - self->selected_first;
    bool is_known = self->selection.end < MAX_STREAM_SAMPLES;
    uint64_t total = is_known ? self->selection.end - self->selected_first : 0;
    const ecgz_decode_options *options = &self->options;
    if (options->progress && !options->progress(options->progress_context, done, total))
        return FAIL(error, ECGZ_ERROR_CANCELLED, "cancelled");
    return ECGZ_OK;
}

static ecgz_status next_piece(ecgz_decoder *self, const ecgz_piece **piece, ecgz_error *error)
{
    frame_range *left = &self->selection;
    while (left->first < left->end) {
        const decoded_block *block;
        TRY(batch_get(&self->batch, *left, &block, error));
        if (!block)
            break;
        const ecgz_run *run = ecgz_decoder_run(self, left->run);
        uint64_t first = left->first;
        left->first = (first / run->block_frames + 1) * run->block_frames;
        uint64_t end = MIN(MIN(left->first, left->end), run->frame_count);
        if (first < end) {
            TRY(cut_piece(self, block, first, end, error));
            TRY(report_progress(self, error));
            *piece = &self->piece;
            return ECGZ_OK;
        }
    }
    left->first = left->end;
    return ECGZ_OK;
}

ecgz_status ecgz_decoder_next(ecgz_decoder *decoder, const ecgz_piece **piece, ecgz_error *error)
{
    *piece = NULL;
    return decoder_locate(decoder, next_piece(decoder, piece, error), error);
}

static ecgz_status copy_selection(ecgz_decoder *self, int32_t *const *samples, uint64_t *counts,
                                  ecgz_error *error)
{
    const ecgz_run *run = ecgz_decoder_run(self, self->selection.run);
    if (counts)
        memset(counts, 0, run->signal_count * sizeof *counts);
    for (;;) {
        const ecgz_piece *piece;
        TRY(ecgz_decoder_next(self, &piece, error));
        if (!piece)
            return ECGZ_OK;
        uint64_t frames_before = piece->first_frame - self->selected_first;
        for (size_t i = 0; i < run->signal_count; i++) {
            if (!samples[i] || piece->counts[i] == 0)
                continue;
            int32_t *to = samples[i] + frames_before * run->signals[i]->frame_samples;
            if (to != piece->samples[i])
                memcpy(to, piece->samples[i], piece->counts[i] * sizeof *to);
            if (counts)
                counts[i] += piece->counts[i];
        }
    }
}

ecgz_status ecgz_decoder_read(ecgz_decoder *decoder, size_t run, uint64_t first_frame,
                              uint64_t end_frame, int32_t *const *samples, uint64_t *counts,
                              ecgz_error *error)
{
    TRY(ecgz_decoder_select(decoder, run, first_frame, end_frame, error));
    block_batch *batch = &decoder->batch;
    batch->direct = samples;
    batch->direct_first = first_frame;
    ecgz_status status = copy_selection(decoder, samples, counts, error);
    batch_end_direct(batch);
    return status;
}

// ---- In one call

typedef struct {
    ecgz_decoded lent; // First, so that a pointer to it is one to the whole.
    ecgz_decoder *decoder;
} decoded_stream;

static ecgz_status decode_all(decoded_stream *self, ecgz_error *error)
{
    ecgz_decoder *decoder = self->decoder;
    const ecgz_info *info = ecgz_decoder_info(decoder);
    if (info->run_count != 1)
        return FAIL(
            error, ECGZ_ERROR_UNSUPPORTED,
            "the archive holds %zu runs of samples, and only one can be decoded in one call",
            info->run_count);
    TRY(side_verify(decoder, error));
    const ecgz_run *run = ecgz_decoder_run(decoder, 0);
    int32_t **samples = arena_alloc(&decoder->memory, run->signal_count, sizeof *samples);
    for (size_t i = 0; samples && i < run->signal_count; i++) {
        size_t count = (size_t)MIN(run->sample_counts[i], SIZE_MAX);
        samples[i] = arena_alloc(&decoder->memory, count, sizeof **samples);
    }
    if (!samples || decoder->memory.failed)
        return FAIL_MEMORY(error);
    self->lent = (ecgz_decoded){info, run, samples};
    TRY(ecgz_decoder_read(decoder, 0, 0, ECGZ_UNKNOWN, samples, NULL, error));
    batch_free(&decoder->batch);
    return ECGZ_OK;
}

ecgz_status ecgz_decode(const void *data, size_t size, const ecgz_decode_options *options,
                        ecgz_decoded **decoded, ecgz_error *error)
{
    *decoded = NULL;
    decoded_stream *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY(error);
    ecgz_status status = ecgz_decoder_open_memory(data, size, options, &self->decoder, error);
    if (status == ECGZ_OK)
        status = decode_all(self, error);
    if (status == ECGZ_OK)
        *decoded = &self->lent;
    else
        ecgz_decoded_free(&self->lent);
    return status;
}

void ecgz_decoded_free(ecgz_decoded *decoded)
{
    decoded_stream *self = (decoded_stream *)decoded;
    if (self)
        ecgz_decoder_free(self->decoder);
    free(self);
}
