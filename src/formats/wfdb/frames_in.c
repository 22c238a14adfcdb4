#include "formats/wfdb/frames_in.h"

#include <stdlib.h>

#include "base/numbers.h"

static ecgz_status open_flac(frames_in *in, const signal_file *file, file_reader *reader,
                             ecgz_error *error)
{
    flac_shape shape = {file->signal_count, file->format->bits, 0};
    uint64_t skipped = 0;
    TRY(flac_reader_open(reader->input, shape, &in->memory, &reader->flac, error));
    // In the FLAC formats the offset counts rows.
    return flac_read(reader->flac, NULL, file->offset, &skipped, error);
}

ecgz_status frames_in_open(frames_in *in, const segment *part, input_list *inputs,
                           ecgz_error *error)
{
    *in = (frames_in){.part = part};
    // A step may start and end within a group.
    size_t room = part->step_frames * recording_frame_size(part->recording) + 2 * MAX_GROUP_SAMPLES;
    in->files = arena_alloc(&in->memory, part->file_count, sizeof *in->files);
    in->sums = arena_alloc(&in->memory, part->header.signal_count, sizeof *in->sums);
    in->interleaved = arena_alloc(&in->memory, room, sizeof *in->interleaved);
    in->bytes = arena_alloc(&in->memory, room, MAX_GROUP_BYTES);
    if (in->memory.failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < part->header.signal_count; i++)
        in->sums[i].last = signal_line_first(&part->header.signals[i]);
    for (size_t i = 0; i < part->file_count; i++) {
        TRY(input_open(inputs, part->files[i].path, &in->files[i].input, error));
        if (part->files[i].format->kind == STORED_FLAC)
            TRY(open_flac(in, &part->files[i], &in->files[i], error));
    }
    return ECGZ_OK;
}

// Loads the groups that hold some samples, with zeros after the last sample's bytes.
static ecgz_status load_groups(frames_in *in, size_t index, uint64_t first, size_t count,
                               size_t *group_count, ecgz_error *error)
{
    const signal_file *file = &in->part->files[index];
    const packing *layout = file->format->layout;
    size_t before = first % layout->group_samples;
    size_t size = packing_size(layout, before + count);
    *group_count = (before + count + layout->group_samples - 1) / layout->group_samples;
    memset(in->bytes + size, 0, *group_count * packing_group_bytes(layout) - size);
    return input_read(in->files[index].input, file->offset + packing_size(layout, first - before),
                      in->bytes, size, error);
}

static bool uses_spare_bits(const packing *layout, const uint8_t *bytes, size_t group_count)
{
    uint8_t used = 0;
    for (size_t i = 0; layout->spare_bits && i < group_count * MAX_GROUP_BYTES; i++)
        used |= bytes[i] & (uint8_t)(layout->spare_bits >> i % MAX_GROUP_BYTES * 8);
    return used != 0;
}

// Reads the file's next frames, interleaved, into the room at `*samples`. That then points at them.
static ecgz_status read_interleaved(frames_in *in, size_t index, size_t frame_count,
                                    int32_t **samples, ecgz_error *error)
{
    const signal_file *file = &in->part->files[index];
    file_reader *reader = &in->files[index];
    size_t count = frame_count * file->frame_size;
    if (reader->flac) {
        uint64_t rows = 0;
        TRY(flac_read(reader->flac, *samples, count / file->signal_count, &rows, error));
        if (rows * file->signal_count < count)
            return FAIL(error, ECGZ_ERROR_IO, "%s: changed while it was being read", file->path);
        return ECGZ_OK;
    }
    const packing *layout = file->format->layout;
    uint64_t first = in->next_frame * file->frame_size;
    size_t group_count = 0;
    TRY(load_groups(in, index, first, count, &group_count, error));
    reader->uses_spare_bits |= uses_spare_bits(layout, in->bytes, group_count);
    layout->unpack(in->bytes, group_count, *samples);
    *samples += first % layout->group_samples;
    return ECGZ_OK;
}

static void add_up(running_sum *sum, int32_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sum->largest_step = MAX(sum->largest_step, abs(samples[i]));
        samples[i] = sum->last = (int32_t)((uint32_t)sum->last + (uint32_t)samples[i]);
    }
}

// Reads a step of one file into the signals, `done` frames in.
static ecgz_status read_file(frames_in *in, size_t index, int32_t *const *samples, size_t done,
                             size_t frame_count, ecgz_error *error)
{
    const signal_file *file = &in->part->files[index];
    bool is_direct = signal_file_is_one_row(file);
    int32_t *from =
        is_direct ? samples[file->signals[0]] + done * file->frame_size : in->interleaved;
    TRY(read_interleaved(in, index, frame_count, &from, error));
    for (size_t i = 0; i < file->signal_count; i++) {
        size_t signal = file->signals[i];
        size_t width = in->part->header.signals[signal].frame_samples;
        int32_t *to = samples[signal] + done * width;
        interleaving place = signal_file_interleaving(file, width);
        if (!is_direct)
            gather_samples(from, place, frame_count * width, to);
        if (file->format->kind == STORED_DIFFERENCES)
            add_up(&in->sums[signal], to, frame_count * width);
        from += place.width;
    }
    return ECGZ_OK;
}

static ecgz_status read_step_of_files(frames_in *in, int32_t *const *samples, size_t done,
                                      size_t frame_count, ecgz_error *error)
{
    const segment *part = in->part;
    for (size_t i = 0; i < part->header.signal_count; i++) {
        const ecgz_signal *signal = &part->recording->signals[i];
        const signal_file *file = part->file_for[i];
        if (!file || in->next_frame + frame_count > file->frame_count)
            fill_samples(samples[i] + done * signal->frame_samples,
                         frame_count * signal->frame_samples, signal->invalid);
    }
    for (size_t i = 0; i < part->file_count; i++) {
        uint64_t held = part->files[i].frame_count;
        if (in->next_frame < held)
            TRY(read_file(in, i, samples, done, MIN(frame_count, held - in->next_frame), error));
    }
    return ECGZ_OK;
}

ecgz_status frames_in_read(frames_in *in, int32_t *const *samples, size_t frame_count,
                           ecgz_error *error)
{
    for (size_t done = 0; done < frame_count;) {
        size_t count = MIN(frame_count - done, in->part->step_frames);
        TRY(read_step_of_files(in, samples, done, count, error));
        in->next_frame += count;
        done += count;
    }
    return ECGZ_OK;
}

ecgz_status frames_in_leftover(frames_in *in, size_t index, uint32_t *bits, ecgz_error *error)
{
    const signal_file *file = &in->part->files[index];
    const packing *layout = file->format->layout;
    uint64_t total = file->frame_count * file->frame_size;
    size_t count = total % layout->group_samples;
    size_t group_count = 0;
    int32_t samples[MAX_GROUP_SAMPLES] = {0};
    uint8_t own[MAX_GROUP_BYTES] = {0};
    TRY(load_groups(in, index, total - count, count, &group_count, error));
    layout->unpack(in->bytes, group_count, samples);
    fill_samples(samples + count, MAX_GROUP_SAMPLES - count, 0);
    layout->pack(samples, group_count, own);
    *bits = 0;
    for (size_t i = 0; i < layout->bytes_for[count]; i++)
        *bits |= (uint32_t)(in->bytes[i] ^ own[i]) << 8 * i;
    return ECGZ_OK;
}

void frames_in_close(frames_in *in)
{
    for (size_t i = 0; in->files && i < in->part->file_count; i++) {
        flac_reader_close(in->files[i].flac);
        if (in->files[i].input)
            input_close(in->files[i].input);
    }
    arena_free(&in->memory);
    *in = (frames_in){0};
}
