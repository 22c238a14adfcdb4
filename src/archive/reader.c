// The public reader of any recording or archive.
#include <stdlib.h>
#include <string.h>

#include "archive/archive_source.h"
#include "archive/file_options.h"
#include "archive/file_source.h"
#include "archive/view.h"
#include "base/numbers.h"

struct ecgz_reader {
    ecgz_file_options options;
    const char *path;
    arena memory;
    archive_source archive; // One of these two is in use.
    file_source files;
    view part;

    ecgz_recording recording;
    ecgz_run run;
    ecgz_piece piece;
    size_t *counts;
};

static const char *keep_text(ecgz_reader *self, const char *text)
{
    return text ? arena_copy(&self->memory, text, strlen(text)) : NULL;
}

static ecgz_status open_source(ecgz_reader *self, source **opened, ecgz_error *error)
{
    located found = {.path = self->path, .is_archive = true};
    ecgz_status status = ECGZ_OK;
    if (strcmp(self->path, "-") != 0)
        status = locate_recording(self->path, &self->options, &self->memory, &found, error);
    // Salvage may be of an archive that has lost its first bytes.
    if (status == ECGZ_ERROR_FORMAT && self->options.salvage)
        found = (located){.path = self->path, .is_archive = true};
    else
        TRY(status);
    self->path = found.path;
    if (!found.is_archive) {
        *opened = &self->files.lent;
        return file_source_open(&self->files, &found, &self->options, NULL, error);
    }
    archive_source *archive = &self->archive;
    *opened = &archive->lent;
    TRY(archive_source_open(archive, found.path, &self->options, error));
    return manifest_describe(&archive->manifest, &self->memory, &archive->lent.whole, error);
}

static uint64_t block_frames(const ecgz_reader *self)
{
    const ecgz_decoder *decoder = self->archive.decoder;
    const ecgz_run *first = decoder ? ecgz_decoder_run(decoder, 0) : NULL;
    return first ? first->block_frames * self->part.chosen.division : self->part.room_frames;
}

static ecgz_status describe(ecgz_reader *self, const source *from, ecgz_error *error)
{
    const recording *shown = &self->part.chosen.part;
    const ecgz_signal **signals =
        arena_alloc(&self->memory, shown->signal_count, sizeof(const ecgz_signal *));
    self->counts = arena_alloc(&self->memory, shown->signal_count, sizeof *self->counts);
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < shown->signal_count; i++)
        signals[i] = &shown->signals[i];
    self->run = (ecgz_run){.signal_count = shown->signal_count,
                           .signals = signals,
                           .sample_counts = self->part.sample_counts,
                           .frame_count = shown->frame_count,
                           .frame_rate = shown->frame_rate,
                           .block_frames = block_frames(self)};
    self->recording = (ecgz_recording){.format = from->format,
                                       .name = from->name,
                                       .found = from->found,
                                       .file_count = from->inputs->count,
                                       .byte_count = from->inputs->total_size,
                                       .start = &shown->start,
                                       .notes = shown->notes ? shown->notes : "",
                                       .run = &self->run,
                                       .offset = self->part.chosen.offset,
                                       .decoder = self->archive.decoder};
    return ECGZ_OK;
}

static ecgz_status start(ecgz_reader *self, const char *path, ecgz_error *error)
{
    // Going back in a file opens it again, which may be long after the caller's texts are gone.
    self->path = keep_text(self, path);
    self->options.encoding = keep_text(self, self->options.encoding);
    self->options.time_column = keep_text(self, self->options.time_column);
    if (self->memory.failed)
        return FAIL_MEMORY(error);
    source *from = NULL;
    TRY(open_source(self, &from, error));
    TRY(view_open(&self->part, from, &self->options, error));
    return describe(self, from, error);
}

ecgz_status ecgz_reader_open(const char *path, const ecgz_file_options *options,
                             ecgz_reader **reader, ecgz_error *error)
{
    *reader = NULL;
    ecgz_file_options settled;
    TRY(file_options_settle(options, &settled, error));
    ecgz_reader *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY(error);
    self->options = settled;
    ecgz_status status = start(self, path, error);
    blame_file(self->path ? self->path : path, status, error);
    if (status == ECGZ_OK)
        *reader = self;
    else
        ecgz_reader_free(self);
    return status;
}

const ecgz_recording *ecgz_reader_recording(const ecgz_reader *reader)
{
    return &reader->recording;
}

ecgz_status ecgz_reader_select(ecgz_reader *reader, uint64_t first_frame, uint64_t end_frame,
                               ecgz_error *error)
{
    reader->part.end = MIN(end_frame, reader->run.frame_count);
    reader->part.next = MIN(first_frame, reader->part.end);
    return blame_file(reader->path, view_check_expansion(&reader->part, error), error);
}

static ecgz_status next_piece(ecgz_reader *self, const ecgz_piece **piece, ecgz_error *error)
{
    view *part = &self->part;
    uint64_t first = part->next;
    frame_run run = {0};
    if (first == 0)
        TRY(view_check_expansion(part, error));
    TRY(part->frames.next(&part->frames, SIZE_MAX, &run, error));
    if (run.count == 0)
        return ECGZ_OK;
    for (size_t i = 0; i < self->run.signal_count; i++) {
        uint64_t width = self->run.signals[i]->frame_samples;
        uint64_t held = part->sample_counts[i];
        self->counts[i] = MIN(run.count * width, held - MIN(held, first * width));
    }
    self->piece = (ecgz_piece){first, run.count, run.samples, self->counts, part->lost};
    *piece = &self->piece;
    return ECGZ_OK;
}

ecgz_status ecgz_reader_next(ecgz_reader *reader, const ecgz_piece **piece, ecgz_error *error)
{
    *piece = NULL;
    return blame_file(reader->path, next_piece(reader, piece, error), error);
}

void ecgz_reader_free(ecgz_reader *reader)
{
    if (!reader)
        return;
    view_close(&reader->part);
    file_source_close(&reader->files);
    archive_source_close(&reader->archive);
    arena_free(&reader->memory);
    free(reader);
}
