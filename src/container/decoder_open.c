// Opening and closing the public decoder, and what it tells without decoding.
#include "container/decoder.h"

#include <stdlib.h>
#include <string.h>

#include "base/growable.h"
#include "methods/options.h"

static const ecgz_decode_options DEFAULTS = {.size = sizeof(ecgz_decode_options)};

static const growable_type OPTIONS_TYPE = {"ecgz_decode_options", &DEFAULTS, sizeof DEFAULTS,
                                           SIZE_THROUGH(ecgz_decode_options, progress_context)};

void ecgz_decode_options_init(ecgz_decode_options *options, size_t size)
{
    growable_init(&OPTIONS_TYPE, options, size);
}

ecgz_status decoder_locate(const ecgz_decoder *self, ecgz_status status, ecgz_error *error)
{
    if (status != ECGZ_OK && self->path)
        error_locate(error, "%s", self->path);
    return status;
}

static ecgz_status create(ecgz_decoder **decoder, ecgz_error *error)
{
    *decoder = calloc(1, sizeof **decoder);
    if (!*decoder)
        return FAIL_MEMORY(error);
    (*decoder)->file.descriptor = -1;
    return ECGZ_OK;
}

static ecgz_status start(ecgz_decoder *self, const ecgz_decode_options *options, ecgz_error *error)
{
    TRY(growable_adopt(&OPTIONS_TYPE, options, &self->options, error));
    TRY(check_machine(self->options.threads, self->options.simd, error));
    self->batch.stream = &self->stream;
    self->batch.machine = machine_detect(self->options.threads, self->options.simd);
    self->stream.max_samples = self->options.max_samples;
    TRY(stream_open(&self->stream, self->options.salvage, error));
    bool has_run = self->stream.catalog.info.run_count > 0;
    return has_run ? ecgz_decoder_select(self, 0, 0, ECGZ_UNKNOWN, error) : ECGZ_OK;
}

// Frees the decoder if opening it has failed.
static ecgz_status conclude(ecgz_decoder **decoder, ecgz_status status, ecgz_error *error)
{
    if (decoder_locate(*decoder, status, error) != ECGZ_OK) {
        ecgz_decoder_free(*decoder);
        *decoder = NULL;
    }
    return status;
}

ecgz_status ecgz_decoder_open(ecgz_read *read, void *context, uint64_t length,
                              const ecgz_decode_options *options, ecgz_decoder **decoder,
                              ecgz_error *error)
{
    *decoder = NULL;
    if (!read)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "a decoder needs a function to read with");
    TRY(create(decoder, error));
    (*decoder)->stream.source = (byte_source){read, context, length};
    return conclude(decoder, start(*decoder, options, error), error);
}

ecgz_status ecgz_decoder_open_memory(const void *data, size_t size,
                                     const ecgz_decode_options *options, ecgz_decoder **decoder,
                                     ecgz_error *error)
{
    TRY(create(decoder, error));
    ecgz_decoder *self = *decoder;
    self->bytes = reader_over(data, data ? size : 0);
    self->stream.source = source_over_memory(&self->bytes);
    return conclude(decoder, start(self, options, error), error);
}

ecgz_status ecgz_decoder_open_file(const char *path, const ecgz_decode_options *options,
                                   ecgz_decoder **decoder, ecgz_error *error)
{
    TRY(create(decoder, error));
    ecgz_decoder *self = *decoder;
    self->path = arena_copy(&self->memory, path, strlen(path));
    ecgz_status status = self->path
                             ? source_open_file(path, &self->file, &self->stream.source, error)
                             : FAIL_MEMORY(error);
    return conclude(decoder, status == ECGZ_OK ? start(self, options, error) : status, error);
}

void ecgz_decoder_free(ecgz_decoder *decoder)
{
    if (!decoder)
        return;
    buffer_free(&decoder->piece_samples);
    buffer_free(&decoder->piece_counts);
    batch_free(&decoder->batch);
    stream_close(&decoder->stream);
    source_close_file(&decoder->file);
    arena_free(&decoder->memory);
    free(decoder);
}

const ecgz_info *ecgz_decoder_info(const ecgz_decoder *decoder)
{
    return &decoder->stream.catalog.info;
}

const ecgz_run *ecgz_decoder_run(const ecgz_decoder *decoder, size_t run)
{
    const run_record *found = catalog_run(&decoder->stream.catalog, run);
    return found ? &found->lent : NULL;
}

const ecgz_gap *ecgz_decoder_gap(const ecgz_decoder *decoder, size_t index)
{
    const ecgz_gap *gaps = (void *)decoder->stream.gaps.data;
    return index < decoder->stream.gaps.size / sizeof *gaps ? &gaps[index] : NULL;
}
