// From a recording, its head and its side stream to the EDF or BDF file that they came from.
#include "formats/edf/annotations.h"
#include "formats/edf/edf.h"
#include "formats/edf/header.h"

enum {
    WRITE_SIZE = 1 << 18
};

typedef struct {
    const write_job *job;
    edf_header header;
    time_keeping *clocks; // For each channel.
    output_file *file;
    byte_buffer pending;
} edf_restorer;

static bool header_fits(const edf_header *header, const recording *stored)
{
    if (stored->segment_count > 0 || stored->signal_count != header->signal_count)
        return false;
    const ecgz_signal *signal = stored->signals;
    for (size_t i = 0; i < header->channel_count; i++)
        if (edf_is_signal(&header->channels[i]) &&
            header->channels[i].samples != signal++->frame_samples)
            return false;
    return true;
}

static ecgz_status join_record(edf_restorer *edf, const frame_run *run, size_t frame,
                               ecgz_error *error)
{
    const edf_header *header = &edf->header;
    side_source *side = edf->job->side;
    const int32_t *const *signal = run->samples;
    for (size_t i = 0; i < header->channel_count; i++) {
        const edf_channel *channel = &header->channels[i];
        size_t size = packing_size(header->packing, channel->samples);
        if (edf_is_signal(channel)) {
            uint8_t *bytes = buffer_extend(&edf->pending, size);
            if (!bytes)
                return FAIL_MEMORY(error);
            header->packing->pack(*signal++ + frame * channel->samples, channel->samples, bytes);
        } else if (size > 0) {
            TRY(side->need(side, size + ANNOTATION_OVERHEAD, error));
            if (!annotations_take(&edf->clocks[i], &side->bytes, size, &edf->pending))
                return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored annotations are damaged");
        }
    }
    return edf->pending.size < WRITE_SIZE ? ECGZ_OK : output_drain(edf->file, &edf->pending, error);
}

static ecgz_status write_records(edf_restorer *edf, ecgz_error *error)
{
    frame_source *frames = edf->job->frames;
    frame_run run = {0};
    do {
        TRY(frames->next(frames, SIZE_MAX, &run, error));
        for (size_t i = 0; i < run.count; i++)
            TRY(join_record(edf, &run, i, error));
    } while (run.count > 0);
    return output_drain(edf->file, &edf->pending, error);
}

// Copies the rest of the side stream.
static ecgz_status write_trailer(side_source *side, output_file *file, ecgz_error *error)
{
    for (;;) {
        TRY(side->need(side, WRITE_SIZE, error));
        size_t size = side->bytes.left;
        if (size == 0)
            return ECGZ_OK;
        TRY(output_write(file, reader_take(&side->bytes, size), size, error));
    }
}

ecgz_status edf_restore(const write_job *job, ecgz_error *error)
{
    edf_restorer edf = {.job = job};
    ecgz_status status = edf_header_parse(job->head, job->memory, &edf.header, error);
    if (status == ECGZ_ERROR_MEMORY)
        return status;
    if (status != ECGZ_OK || !header_fits(&edf.header, job->recording))
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored EDF header does not fit the signals");
    edf.clocks = arena_alloc(job->memory, edf.header.channel_count, sizeof *edf.clocks);
    if (!edf.clocks)
        return FAIL_MEMORY(error);

    TRY(output_create(job->outputs, job->name, &edf.file, error));
    TRY(output_write(edf.file, job->head.next, job->head.left, error));
    status = write_records(&edf, error);
    buffer_free(&edf.pending);
    return status == ECGZ_OK ? write_trailer(job->side, edf.file, error) : status;
}
