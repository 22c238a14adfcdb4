#include "formats/wfdb/frames_out.h"

#include "base/numbers.h"

enum {
    WRITE_SIZE = 1 << 16
};

ecgz_status frames_out_open(frames_out *out, const segment *part, ecgz_error *error)
{
    *out = (frames_out){.part = part};
    size_t signal_count = part->header.signal_count;
    size_t room = part->step_frames * recording_frame_size(part->recording) + MAX_GROUP_SAMPLES;
    out->files = arena_alloc(&out->memory, part->file_count, sizeof *out->files);
    out->delays = arena_alloc(&out->memory, signal_count, sizeof *out->delays);
    out->last = arena_alloc(&out->memory, signal_count, sizeof *out->last);
    out->staged = arena_alloc(&out->memory, room, sizeof *out->staged);
    out->interleaved = arena_alloc(&out->memory, room, sizeof *out->interleaved);
    for (size_t i = 0; i < signal_count && !out->memory.failed; i++) {
        const signal_line *line = &part->header.signals[i];
        size_t length = (size_t)line->skew * line->frame_samples;
        out->delays[i] =
            (delay_line){arena_alloc(&out->memory, length, sizeof(int32_t)), length, 0};
        out->last[i] = signal_line_first(line);
    }
    return out->memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status frames_out_attach(frames_out *out, size_t index, output_file *output, ecgz_error *error)
{
    const signal_file *file = &out->part->files[index];
    out->files[index].output = output;
    if (file->format->kind != STORED_FLAC)
        return ECGZ_OK;
    flac_shape shape = {file->signal_count, file->format->bits,
                        file->frame_count * signal_file_frame_rows(file)};
    return flac_writer_open(output, shape, &out->memory, &out->files[index].flac, error);
}

// Gives a signal's samples as they belong in the file: skewed, and with its code for invalid.
static const int32_t *as_in_file(frames_out *out, size_t index, const int32_t *samples,
                                 size_t count)
{
    const ecgz_signal *signal = &out->part->recording->signals[index];
    int32_t invalid = sample_format_invalid(out->part->header.signals[index].format);
    if (signal->has_invalid && signal->invalid != invalid) {
        for (size_t i = 0; i < count; i++)
            out->staged[i] = samples[i] == signal->invalid ? invalid : samples[i];
        samples = out->staged;
    }
    if (out->delays[index].length > 0) {
        delay_pass(&out->delays[index], samples, out->staged, count);
        samples = out->staged;
    }
    return samples;
}

// Into `staged`, which `samples` may be.
static ecgz_status take_differences(frames_out *out, size_t signal, const int32_t *samples,
                                    size_t count, ecgz_error *error)
{
    for (size_t i = 0; i < count; i++) {
        int32_t step = (int32_t)((uint32_t)samples[i] - (uint32_t)out->last[signal]);
        if (step < INT8_MIN || step > INT8_MAX)
            return FAIL(error, ECGZ_ERROR_DAMAGED, "the samples do not fit format 8");
        out->last[signal] = samples[i];
        out->staged[i] = step;
    }
    return ECGZ_OK;
}

static ecgz_status write_packed(file_writer *writer, const packing *layout, const int32_t *samples,
                                size_t count, ecgz_error *error)
{
    size_t group_count = count / layout->group_samples;
    uint8_t *bytes = buffer_extend(&writer->bytes, group_count * packing_group_bytes(layout));
    if (!bytes)
        return FAIL_MEMORY(error);
    layout->pack(samples, group_count, bytes);
    writer->waiting_count = count % layout->group_samples;
    memcpy(writer->waiting, samples + count - writer->waiting_count,
           writer->waiting_count * sizeof *samples);
    return writer->bytes.size < WRITE_SIZE ? ECGZ_OK
                                           : output_drain(writer->output, &writer->bytes, error);
}

static ecgz_status write_file(frames_out *out, size_t index, const frame_run *run,
                              ecgz_error *error)
{
    const signal_file *file = &out->part->files[index];
    file_writer *writer = &out->files[index];
    uint64_t left = file->frame_count - MIN(file->frame_count, out->next_frame);
    size_t frame_count = writer->output ? MIN(run->count, left) : 0;
    memcpy(out->interleaved, writer->waiting, writer->waiting_count * sizeof *out->interleaved);
    int32_t *to = out->interleaved + writer->waiting_count;
    const int32_t *ready = out->interleaved;
    for (size_t i = 0; i < file->signal_count; i++) {
        size_t signal = file->signals[i];
        size_t width = out->part->header.signals[signal].frame_samples;
        const int32_t *samples = as_in_file(out, signal, run->samples[signal], run->count * width);
        tally_add(&out->part->tallies[signal], samples, MIN(run->count, left) * width);
        if (file->format->kind == STORED_DIFFERENCES) {
            TRY(take_differences(out, signal, samples, frame_count * width, error));
            samples = out->staged;
        }
        interleaving place = signal_file_interleaving(file, width);
        if (signal_file_is_one_row(file))
            ready = samples;
        else
            scatter_samples(samples, frame_count * width, place, to);
        to += place.width;
    }
    size_t count = frame_count * file->frame_size;
    if (count == 0)
        return ECGZ_OK;
    if (writer->flac)
        return flac_write(writer->flac, ready, frame_count * signal_file_frame_rows(file), error);
    return write_packed(writer, file->format->layout, ready, writer->waiting_count + count, error);
}

ecgz_status frames_out_write(frames_out *out, const frame_run *run, ecgz_error *error)
{
    for (size_t i = 0; i < out->part->file_count; i++)
        TRY(write_file(out, i, run, error));
    out->next_frame += run->count;
    return ECGZ_OK;
}

ecgz_status frames_out_finish(frames_out *out, size_t index, uint32_t leftover, ecgz_error *error)
{
    file_writer *writer = &out->files[index];
    if (writer->flac)
        return flac_writer_finish(writer->flac, error);
    const packing *layout = out->part->files[index].format->layout;
    uint8_t group[MAX_GROUP_BYTES];
    fill_samples(writer->waiting + writer->waiting_count, MAX_GROUP_SAMPLES - writer->waiting_count,
                 0);
    layout->pack(writer->waiting, 1, group);
    for (size_t i = 0; i < layout->bytes_for[writer->waiting_count]; i++)
        buffer_put_byte(&writer->bytes, group[i] ^ (uint8_t)(leftover >> 8 * i));
    return output_drain(writer->output, &writer->bytes, error);
}

void frames_out_close(frames_out *out)
{
    for (size_t i = 0; out->files && i < out->part->file_count; i++) {
        flac_writer_close(out->files[i].flac);
        buffer_free(&out->files[i].bytes);
    }
    arena_free(&out->memory);
}
