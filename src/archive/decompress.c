// One archive to files, or only to a verdict.
#include <string.h>

#include "archive/calls.h"
#include "archive/destination.h"
#include "archive/file_options.h"
#include "archive/restore.h"
#include "archive/result.h"
#include "archive/side_stream.h"

typedef struct {
    const char *path;
    const file_call *call;
    arena memory;
    archive_source archive;
    destination place;
    view part;
    bool has_view;
    output_set outputs;
} restoration;

static ecgz_status report(const restoration *self, ecgz_error *error)
{
    const archive_source *archive = &self->archive;
    const recording *written = self->has_view ? &self->part.chosen.part : &archive->lent.whole;
    ecgz_result result = {.input = self->path,
                          .output =
                              self->outputs.main_path ? self->outputs.main_path : self->place.path,
                          .format = self->place.format,
                          .found = archive->lent.found,
                          .file_count = self->outputs.count,
                          .input_bytes = archive->inputs.total_size,
                          .output_bytes = self->outputs.total_size,
                          .signal_count = recording_most_signals(written),
                          .seconds = recording_seconds(written),
                          .info = ecgz_decoder_info(archive->decoder),
                          .gap_count = archive->gaps.size / (2 * sizeof(double)),
                          .gaps = (const void *)archive->gaps.data};
    return result_copy(&result, self->call->result, error);
}

static ecgz_status open_view(restoration *self, ecgz_error *error)
{
    if (self->has_view)
        return ECGZ_OK;
    self->has_view = true;
    archive_source *archive = &self->archive;
    TRY(manifest_describe(&archive->manifest, &self->memory, &archive->lent.whole, error));
    return view_open(&self->part, &archive->lent, self->call->options, error);
}

// Whether the files that are asked for are the original ones, under any name for a single file.
static bool wants_original(const restoration *self)
{
    const archive_source *archive = &self->archive;
    const char *name = self->place.name;
    if (self->place.format != archive->manifest.format || archive->manifest.is_part ||
        (self->has_view && !self->part.chosen.is_everything))
        return false;
    switch (self->place.format) {
    case ECGZ_FILE_WFDB:
        return strcmp(name, archive->lent.name) == 0;
    case ECGZ_FILE_EDF:
        return path_has_extension(name, ".bdf") == path_has_extension(archive->lent.name, ".bdf");
    case ECGZ_FILE_CSV:
        return self->call->options->format == ECGZ_FILE_NONE &&
               (!path_has_extension(name, ".csv") ||
                path_has_extension(archive->lent.name, ".csv"));
    default:
        return self->call->options->raw_bits == 0;
    }
}

static bool survived_well_enough(const restoration *self)
{
    const archive_source *archive = &self->archive;
    const ecgz_info *info = ecgz_decoder_info(archive->decoder);
    const file_format *format = format_by_number(self->place.format);
    // What has gone to a stream cannot be taken back if restoring fails.
    if (info->damaged && self->place.to_stream)
        return false;
    return !archive->lacks_layout && (!archive->lent.has_losses || format->restores_gaps) &&
           (info->complete || format->restores_part);
}

static void warn_of_extras(const restoration *self)
{
    const manifest *original = &self->archive.manifest;
    const file_format *format = format_by_number(original->format);
    if (format && format->extras && side_piece_count(self->archive.decoder, STREAM_SIDE) > 0)
        warn(self->call->options, "%s: a new recording is written, without %s", self->path,
             format->extras(original->head));
}

static ecgz_status write_files(restoration *self, ecgz_error *error)
{
    const ecgz_file_options *options = self->call->options;
    write_job job = {.outputs = &self->outputs, .name = self->place.name, .options = options};
    if (wants_original(self)) {
        bool may_retry = options->salvage && ecgz_decoder_info(self->archive.decoder)->damaged;
        if (survived_well_enough(self)) {
            ecgz_status status = restore_original(&self->archive, job, error);
            if (status != ECGZ_ERROR_DAMAGED || !may_retry)
                return status;
            output_set_free(&self->outputs);
        }
        warn(options,
             "%s: too much is lost to make the original files, so the samples are written anew",
             self->path);
    }
    warn_of_extras(self);
    TRY(open_view(self, error));
    return write_anew(&self->part, format_by_number(self->place.format), job, error);
}

static ecgz_status decompress(restoration *self, ecgz_error *error)
{
    const file_call *call = self->call;
    const source *stored = &self->archive.lent;
    TRY(archive_source_open(&self->archive, self->path, call->options, error));
    self->place.format = call->options->format;
    TRY(destination_of_files(stored, self->path, call->output, &self->memory, &self->place, error));
    if (call->skips_done && is_file(self->place.path))
        return ECGZ_OK;
    if (asks_for_part(call->options))
        TRY(open_view(self, error));
    else if (!call->options->salvage)
        TRY(side_verify(self->archive.decoder, error));
    self->outputs = destination_outputs(&self->place, stored->inputs, call->options->force);
    TRY(write_files(self, error));
    TRY(report(self, error));
    return output_commit(&self->outputs, error);
}

static ecgz_status test(restoration *self, ecgz_error *error)
{
    archive_source *archive = &self->archive;
    archive->decoder_reports = true;
    TRY(archive_source_open(archive, self->path, self->call->options, error));
    self->place.format = archive->lent.format;
    TRY(ecgz_decoder_inspect(archive->decoder, NULL, NULL, NULL, error));
    side_stream side = side_stream_of(archive->decoder);
    ecgz_status status = side_stream_check_rest(&side, error);
    side_stream_free(&side);
    return status == ECGZ_OK ? report(self, error) : status;
}

static ecgz_status conclude(restoration *self, ecgz_status status, ecgz_error *error)
{
    output_set_free(&self->outputs);
    view_close(&self->part);
    archive_source_close(&self->archive);
    arena_free(&self->memory);
    return blame_file(self->path, result_settle(self->call->result, status), error);
}

ecgz_status decompress_archive(const char *archive, const file_call *call, ecgz_error *error)
{
    restoration self = {.path = archive, .call = call};
    return conclude(&self, decompress(&self, error), error);
}

ecgz_status ecgz_decompress_file(const char *archive, const char *output,
                                 const ecgz_file_options *options, ecgz_result **result,
                                 ecgz_error *error)
{
    if (result)
        *result = NULL;
    ecgz_file_options settled;
    TRY(file_options_settle(options, &settled, error));
    file_call call = {.output = output, .options = &settled, .result = result};
    return decompress_archive(archive, &call, error);
}

ecgz_status ecgz_test_file(const char *archive, const ecgz_file_options *options,
                           ecgz_result **result, ecgz_error *error)
{
    if (result)
        *result = NULL;
    ecgz_file_options settled;
    TRY(file_options_settle(options, &settled, error));
    settled.salvage = false;
    file_call call = {.options = &settled, .result = result};
    restoration self = {.path = archive, .call = &call};
    return conclude(&self, test(&self, error), error);
}
