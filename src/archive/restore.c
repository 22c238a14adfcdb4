#include "archive/restore.h"

#include "archive/file_options.h"
#include "archive/side_stream.h"
#include "base/numbers.h"

// The original files.

// Every part that has signals, one after the other.
typedef struct {
    frame_source lent; // First, so that a pointer to it is one to the whole.
    source *from;
    const ecgz_file_options *options;
    size_t part;
    uint64_t next;
    uint64_t samples_done;
    uint64_t sample_total;
} stored_frames;

static ecgz_status next_stored(frame_source *frames, size_t limit, frame_run *run,
                               ecgz_error *error)
{
    stored_frames *self = (stored_frames *)frames;
    const recording *whole = &self->from->whole;
    *run = (frame_run){0};
    for (; self->part < recording_part_count(whole); self->part++, self->next = 0) {
        const recording *part = recording_part(whole, self->part);
        if (part->signal_count == 0 || self->next == part->frame_count)
            continue;
        const ecgz_piece *piece = NULL;
        frame_request request = {self->part, self->next, part->frame_count};
        TRY(self->from->fetch(self->from, request, &piece, error));
        *run = (frame_run){piece->samples, MIN(piece->frame_count, limit)};
        self->next += run->count;
        self->samples_done += run->count * recording_frame_size(part);
        return report_progress(self->options, self->samples_done, self->sample_total, error);
    }
    return ECGZ_OK;
}

ecgz_status restore_original(archive_source *archive, write_job job, ecgz_error *error)
{
    stored_frames frames = {.lent.next = next_stored,
                            .from = &archive->lent,
                            .options = job.options,
                            .sample_total = ecgz_decoder_info(archive->decoder)->sample_count};
    side_stream side = side_stream_of(archive->decoder);
    arena memory = {0};
    job.recording = &archive->lent.whole;
    job.frames = &frames.lent;
    job.memory = &memory;
    job.head = archive->manifest.head;
    job.side = &side.lent;
    ecgz_status status = format_by_number(archive->manifest.format)->restore(&job, error);
    side_stream_free(&side);
    arena_free(&memory);
    return status;
}

// New files.

// A view's frames, once or twice over.
typedef struct {
    frame_source lent; // First, so that a pointer to it is one to the whole.
    view *part;
    const ecgz_file_options *options;
    uint64_t samples_done;
    uint64_t sample_total;
} viewed_frames;

static ecgz_status next_viewed(frame_source *frames, size_t limit, frame_run *run,
                               ecgz_error *error)
{
    viewed_frames *self = (viewed_frames *)frames;
    TRY(self->part->frames.next(&self->part->frames, limit, run, error));
    self->samples_done += run->count * recording_frame_size(&self->part->chosen.part);
    return report_progress(self->options, self->samples_done, self->sample_total, error);
}

static void extend(sample_range *extent, const ecgz_signal *signal, const int32_t *samples,
                   size_t count)
{
    sample_range found = *extent;
    for (size_t i = 0; i < count; i++) {
        bool is_valid = !signal->has_invalid || samples[i] != signal->invalid;
        found.low = MIN(found.low, is_valid ? samples[i] : INT32_MAX);
        found.high = MAX(found.high, is_valid ? samples[i] : INT32_MIN);
    }
    *extent = found;
}

// Also widens the range of a signal that has samples outside it.
static ecgz_status find_extents(viewed_frames *frames, sample_range *extents, ecgz_error *error)
{
    recording *shown = &frames->part->chosen.part;
    for (size_t i = 0; i < shown->signal_count; i++)
        extents[i] = (sample_range){INT32_MAX, INT32_MIN};
    frame_run run = {0};
    do {
        TRY(next_viewed(&frames->lent, SIZE_MAX, &run, error));
        for (size_t i = 0; i < shown->signal_count; i++)
            extend(&extents[i], &shown->signals[i], run.samples[i],
                   run.count * shown->signals[i].frame_samples);
    } while (run.count > 0);
    for (size_t i = 0; i < shown->signal_count; i++) {
        ecgz_signal *signal = &shown->signals[i];
        if (extents[i].low > extents[i].high)
            extents[i] = (sample_range){0, 0};
        signal->low = MIN(signal->low, extents[i].low);
        signal->high = MAX(signal->high, extents[i].high);
    }
    frames->part->next = 0;
    return ECGZ_OK;
}

ecgz_status write_anew(view *part, const file_format *format, write_job job, ecgz_error *error)
{
    TRY(view_check_expansion(part, error));
    const recording *shown = &part->chosen.part;
    viewed_frames frames = {.lent.next = next_viewed, .part = part, .options = job.options};
    frames.sample_total = (uint64_t)recording_sample_count(shown) * (format->any_width ? 1 : 2);
    arena memory = {0};
    sample_range *extents = arena_alloc(&memory, shown->signal_count, sizeof *extents);
    ecgz_status status = extents ? ECGZ_OK : FAIL_MEMORY(error);
    if (status == ECGZ_OK && !format->any_width)
        status = find_extents(&frames, extents, error);
    job.recording = shown;
    job.frames = &frames.lent;
    job.memory = &memory;
    job.extents = extents;
    if (status == ECGZ_OK)
        status = format->write(&job, error);
    arena_free(&memory);
    return status;
}
