#include "archive/archive_source.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "archive/side_stream.h"
#include "base/numbers.h"

// Opening the decoder.

static ecgz_status read_spool(void *context, uint64_t offset, void *data, size_t size, size_t *got,
                              ecgz_error *error)
{
    const input_file *file = context;
    *got = offset < file->size ? MIN(size, file->size - offset) : 0;
    return input_read(file, offset, data, *got, error);
}

static ecgz_status spool(archive_source *self, const char *path, input_file **file,
                         ecgz_error *error)
{
    if (strcmp(path, "-") == 0)
        return input_spool(&self->inputs, STDIN_FILENO, "standard input", file, error);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) {
        system_failure(path, error);
        return ECGZ_ERROR_IO;
    }
    ecgz_status status = input_spool(&self->inputs, descriptor, path, file, error);
    close(descriptor);
    return status;
}

static ecgz_status open_decoder(archive_source *self, const char *path,
                                const ecgz_file_options *options, ecgz_error *error)
{
    ecgz_decode_options decoding;
    ecgz_decode_options_init(&decoding, sizeof decoding);
    decoding.threads = options->threads;
    decoding.simd = options->simd;
    decoding.salvage = options->salvage;
    decoding.progress = self->decoder_reports ? options->progress : NULL;
    decoding.progress_context = options->context;
    input_file *file = NULL;
    if (strcmp(path, "-") == 0 || !is_file(path)) {
        TRY(spool(self, path, &file, error));
        return ecgz_decoder_open(read_spool, file, file->size, &decoding, &self->decoder, error);
    }
    TRY(input_open(&self->inputs, path, &file, error));
    input_close(file);
    return ecgz_decoder_open_file(path, &decoding, &self->decoder, error);
}

static ecgz_status load_manifest(archive_source *self, const char *path,
                                 const ecgz_file_options *options, ecgz_error *error)
{
    self->manifest.name = "";
    if (side_piece_count(self->decoder, STREAM_MANIFEST) == 0)
        return ECGZ_OK;
    ecgz_status status = manifest_read(self->decoder, &self->memory, &self->manifest, error);
    if (status != ECGZ_ERROR_DAMAGED || !options->salvage)
        return status;
    warn(options, "%s: the original's name and header are lost", path);
    return ECGZ_OK;
}

// From runs to a recording.

static ecgz_status misfit(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "the samples do not fit the description of the files");
}

static bool is_ragged(const ecgz_run *run)
{
    for (size_t i = 0; i < run->signal_count; i++)
        if (run->sample_counts[i] != run->frame_count * run->signals[i]->frame_samples)
            return true;
    return false;
}

static ecgz_status take_run(archive_source *self, const ecgz_run *run, recording *part,
                            ecgz_error *error)
{
    if (!run || run->signal_count == 0)
        return ECGZ_OK;
    // Only samples from memory can end at different times.
    if (is_ragged(run)) {
        if (self->manifest.format != ECGZ_FILE_NONE || part != &self->lent.whole)
            return misfit(error);
        self->lent.sample_counts = run->sample_counts;
    }
    part->signals = arena_alloc(&self->memory, run->signal_count, sizeof *part->signals);
    if (!part->signals)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < run->signal_count; i++)
        part->signals[i] = *run->signals[i];
    part->signal_count = run->signal_count;
    part->frame_rate = run->frame_rate;
    part->frame_count = run->frame_count;
    return ECGZ_OK;
}

// Lists a segment for each run, in place of a manifest.
static ecgz_status assume_segments(archive_source *self, size_t run_count, ecgz_error *error)
{
    manifest *assumed = &self->manifest;
    assumed->segments = arena_alloc(&self->memory, run_count, sizeof *assumed->segments);
    if (!assumed->segments)
        return FAIL_MEMORY(error);
    assumed->segment_count = run_count;
    for (size_t i = 0; i < run_count; i++)
        assumed->segments[i] =
            (listed_segment){true, ecgz_decoder_run(self->decoder, i)->frame_count};
    return ECGZ_OK;
}

// What salvage did not find of a segment becomes a gap, so that later ones keep their times.
static ecgz_status take_segments(archive_source *self, ecgz_error *error)
{
    const manifest *listed = &self->manifest;
    const ecgz_info *info = ecgz_decoder_info(self->decoder);
    recording *whole = &self->lent.whole;
    whole->segments = arena_alloc(&self->memory, 2 * listed->segment_count, sizeof *whole);
    if (!whole->segments)
        return FAIL_MEMORY(error);
    size_t run = 0;
    for (size_t i = 0; i < listed->segment_count; i++) {
        const listed_segment *segment = &listed->segments[i];
        if (segment->has_run && run == info->run_count) {
            self->lacks_layout = true;
            break;
        }
        self->run_of[whole->segment_count] = segment->has_run ? run : SIZE_MAX;
        recording *part = &whole->segments[whole->segment_count++];
        if (!segment->has_run) {
            part->frame_count = segment->frame_count;
            continue;
        }
        TRY(take_run(self, ecgz_decoder_run(self->decoder, run++), part, error));
        if (part->frame_count > segment->frame_count)
            return misfit(error);
        self->lacks_layout |= part->signal_count == 0 || part->frame_count < segment->frame_count;
        if (part->frame_count < segment->frame_count) {
            self->run_of[whole->segment_count] = run - 1;
            whole->segments[whole->segment_count++].frame_count =
                segment->frame_count - part->frame_count;
        }
    }
    return run < info->run_count || (self->lacks_layout && info->complete && !info->damaged)
               ? misfit(error)
               : ECGZ_OK;
}

static ecgz_status take_runs(archive_source *self, ecgz_error *error)
{
    size_t run_count = ecgz_decoder_info(self->decoder)->run_count;
    if (self->manifest.format == ECGZ_FILE_NONE && run_count > 1)
        TRY(assume_segments(self, run_count, error));
    self->run_of = arena_alloc(&self->memory, 2 * self->manifest.segment_count + 1, sizeof(size_t));
    if (!self->run_of)
        return FAIL_MEMORY(error);
    if (self->manifest.segments)
        return take_segments(self, error);
    if (run_count > 1)
        return misfit(error);
    return take_run(self, ecgz_decoder_run(self->decoder, 0), &self->lent.whole, error);
}

static void add_gap(archive_source *self, double first, uint64_t frame_count)
{
    double rate = recording_frame_rate(&self->lent.whole);
    rate = rate > 0 ? rate : 1;
    const double times[] = {first / rate, (first + (double)frame_count) / rate};
    buffer_put(&self->gaps, times, sizeof times);
    self->lent.has_losses = true;
}

static void list_gaps(archive_source *self)
{
    const recording *whole = &self->lent.whole;
    size_t next = 0;
    double start = 0;
    for (size_t i = 0; i < recording_part_count(whole); i++) {
        const recording *part = recording_part(whole, i);
        if (part->signal_count == 0 && part->frame_count > 0 && self->run_of[i] != SIZE_MAX)
            add_gap(self, start, part->frame_count);
        for (const ecgz_gap *gap;
             (gap = ecgz_decoder_gap(self->decoder, next)) && gap->run == self->run_of[i]; next++)
            add_gap(self, start + (double)gap->first_frame, gap->frame_count);
        start += (double)part->frame_count;
    }
}

// The rest.

static ecgz_status fetch(source *lent, frame_request request, const ecgz_piece **piece,
                         ecgz_error *error)
{
    const archive_source *self = (archive_source *)lent;
    TRY(ecgz_decoder_select(self->decoder, self->run_of[request.part], request.first, request.end,
                            error));
    TRY(ecgz_decoder_next(self->decoder, piece, error));
    return *piece ? ECGZ_OK : misfit(error);
}

// Samples that came without a name take the archive's.
static const char *choose_name(archive_source *self, const char *path)
{
    if (*self->manifest.name)
        return self->manifest.name;
    const file_format *format = format_by_number(self->manifest.format);
    const char *name = strcmp(path, "-") == 0 ? "recording" : path_name(path);
    return path_with_extension(&self->memory, name, format ? format->extension : "");
}

static const char *say_what_was_found(archive_source *self)
{
    const char *format = ecgz_file_format_name(self->manifest.format);
    return format ? text_join(&self->memory, "ecgz archive, from ", format) : "ecgz archive";
}

ecgz_status archive_source_open(archive_source *self, const char *path,
                                const ecgz_file_options *options, ecgz_error *error)
{
    TRY(open_decoder(self, path, options, error));
    TRY(load_manifest(self, path, options, error));
    TRY(take_runs(self, error));
    list_gaps(self);
    source *lent = &self->lent;
    lent->format = self->manifest.format;
    lent->name = choose_name(self, path);
    lent->found = say_what_was_found(self);
    lent->inputs = &self->inputs;
    lent->fetch = fetch;
    return self->memory.failed || self->gaps.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

void archive_source_close(archive_source *self)
{
    ecgz_decoder_free(self->decoder);
    input_list_free(&self->inputs);
    buffer_free(&self->gaps);
    arena_free(&self->memory);
}
