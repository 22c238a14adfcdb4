// One recording's files to an archive.
#include "archive/calls.h"
#include "archive/destination.h"
#include "archive/file_options.h"
#include "archive/result.h"
#include "archive/store.h"
#include "methods/budget.h"
#include "methods/options.h"

typedef struct {
    const file_call *call;
    ecgz_options codec;
    arena memory;
    destination place;
    file_source files;
    view part;
    output_set outputs;
    container_writer *writer;
} compression;

static ecgz_status write_to_file(void *context, const void *data, size_t size, ecgz_error *error)
{
    return output_write(context, data, size, error);
}

static ecgz_status report(const compression *self, const store_job *job, ecgz_error *error)
{
    const source *files = &self->files.lent;
    const format_reader *reader = &self->files.reader;
    const ecgz_info *info = writer_info(self->writer);
    recording stored = job->part ? job->part->chosen.part : files->whole;
    if (stored.frame_count == ECGZ_UNKNOWN)
        stored.frame_count = info->sample_count / stored.signal_count;
    ecgz_result result = {.input = reader->path,
                          .output = self->place.path,
                          .format = files->format,
                          .found = files->found,
                          .file_count = files->inputs->count,
                          .input_bytes = files->inputs->total_size,
                          .output_bytes = self->outputs.total_size,
                          .signal_count = recording_most_signals(&stored),
                          .seconds = recording_seconds(&stored),
                          .info = info};
    return result_copy(&result, self->call->result, error);
}

static void warn_if_idle(const compression *self, const char *name, ecgz_amount target,
                         const recording *stored)
{
    bool is_idle = false;
    for (size_t i = 0; i < recording_part_count(stored) && target.value != ECGZ_UNSET; i++) {
        const recording *part = recording_part(stored, i);
        for (size_t k = 0; k < part->signal_count; k++) {
            if (amount_applies(target, &part->signals[k]))
                return;
            is_idle |= !part->signals[k].exact;
        }
    }
    if (is_idle)
        warn(self->call->options, "%s: %s bounds no signal, since none %s; give it in steps",
             self->files.reader.path, name,
             target.unit == ECGZ_UNIT_VOLTS ? "is known to be in volts" : "has a known gain");
}

// The default has a target in volts too, but that is meant for such signals alone.
static void warn_of_idle_targets(const compression *self, const recording *stored)
{
    if (!options_have_default_targets(&self->codec))
        warn_if_idle(self, "--rms-error", self->codec.rms_error, stored);
    warn_if_idle(self, "--max-error", self->codec.max_error, stored);
}

static ecgz_status compress(compression *self, const located *input, ecgz_error *error)
{
    const ecgz_file_options *options = self->call->options;
    TRY(options_settle(self->call->codec, &self->codec, error));
    if (input->is_archive)
        return FAIL(error, ECGZ_ERROR_FORMAT, "is an ecgz archive already");
    TRY(destination_of_archive(input, self->call->output, &self->memory, &self->place, error));
    TRY(file_source_open(&self->files, input, options, &self->codec, error));
    source *files = &self->files.lent;
    store_job job = {.options = options, .files = &self->files};
    job.is_live = files->whole.frame_count == ECGZ_UNKNOWN && self->codec.block_seconds > 0;
    if (asks_for_part(options)) {
        TRY(view_open(&self->part, files, options, error));
        job.part = self->part.chosen.is_everything ? NULL : &self->part;
    }
    if (job.part)
        TRY(view_check_expansion(job.part, error));
    const format_reader *reader = &self->files.reader;
    if (job.part && reader->has_extras)
        warn(options, "%s: a part is stored as a new recording, without %s", input->path,
             self->files.format->extras(reader_over(reader->head.data, reader->head.size)));
    warn_of_idle_targets(self, job.part ? &job.part->chosen.part : &files->whole);

    output_file *file = NULL;
    self->outputs = destination_outputs(&self->place, files->inputs, options->force);
    TRY(output_create(&self->outputs, self->place.name, &file, error));
    TRY(writer_open(self->call->codec, write_to_file, file, &self->writer, error));
    job.writer = self->writer;
    TRY(store_recording(&job, error));
    TRY(report(self, &job, error));
    return output_commit(&self->outputs, error);
}

ecgz_status compress_located(const located *input, const file_call *call, ecgz_error *error)
{
    compression self = {.call = call};
    ecgz_status status = compress(&self, input, error);
    writer_free(self.writer);
    output_set_free(&self.outputs);
    view_close(&self.part);
    file_source_close(&self.files);
    arena_free(&self.memory);
    return blame_file(input->path, result_settle(call->result, status), error);
}

ecgz_status ecgz_compress_file(const char *input, const char *output, const ecgz_options *options,
                               const ecgz_file_options *file_options, ecgz_result **result,
                               ecgz_error *error)
{
    if (result)
        *result = NULL;
    ecgz_file_options settled;
    TRY(file_options_settle(file_options, &settled, error));
    file_call call = {output, options, &settled, result, false};
    arena memory = {0};
    located found;
    ecgz_status status =
        blame_file(input, locate_recording(input, &settled, &memory, &found, error), error);
    if (status == ECGZ_OK)
        status = compress_located(&found, &call, error);
    arena_free(&memory);
    return status;
}
