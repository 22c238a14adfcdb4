#include "base/numbers.h"
#include "formats/packing.h"
#include "formats/raw/raw.h"

// Invalid samples get the lowest code.
static void interleave(const recording *whole, const frame_run *run, const packing *layout,
                       int32_t *interleaved)
{
    interleaving place = {.stride = recording_frame_size(whole)};
    for (size_t i = 0; i < whole->signal_count; i++) {
        const ecgz_signal *signal = &whole->signals[i];
        place.width = signal->frame_samples;
        scatter_samples(run->samples[i], run->count * place.width, place, interleaved);
        for (size_t frame = 0; signal->has_invalid && frame < run->count; frame++) {
            int32_t *own = interleaved + frame * place.stride;
            for (size_t k = 0; k < place.width; k++)
                own[k] = own[k] == signal->invalid ? -packing_highest(layout) - 1 : own[k];
        }
        interleaved += place.width;
    }
}

static ecgz_status write_frames(const write_job *job, const packing *layout, output_file **file,
                                ecgz_error *error)
{
    size_t frame_size = recording_frame_size(job->recording);
    size_t step_frames = RAW_STEP_SAMPLES / MAX(frame_size, 1) + 1;
    int32_t *interleaved = arena_alloc(job->memory, step_frames * frame_size, sizeof *interleaved);
    uint8_t *bytes = arena_alloc(job->memory, step_frames * frame_size, MAX_GROUP_BYTES);
    if (job->memory->failed)
        return FAIL_MEMORY(error);
    TRY(output_create(job->outputs, job->name, file, error));
    for (;;) {
        frame_run run = {0};
        TRY(job->frames->next(job->frames, step_frames, &run, error));
        if (run.count == 0)
            return ECGZ_OK;
        interleave(job->recording, &run, layout, interleaved);
        layout->pack(interleaved, run.count * frame_size, bytes);
        TRY(output_write(*file, bytes, packing_size(layout, run.count * frame_size), error));
    }
}

ecgz_status raw_restore(const write_job *job, ecgz_error *error)
{
    const packing *layout = job->head.left == 1 ? packing_of_width(*job->head.next) : NULL;
    if (!layout || job->recording->segments)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored width of the raw samples is damaged");
    output_file *file = NULL;
    TRY(write_frames(job, layout, &file, error));
    side_source *side = job->side;
    TRY(side->need(side, ECGZ_MAX_SIGNALS * sizeof(int32_t), error));
    return output_write(file, side->bytes.next, side->bytes.left, error);
}

// The bits that hold every signal's range, so that the width does not depend on the part taken.
static int bits_needed(const write_job *job, bool whole_range)
{
    int bits = 0;
    for (size_t i = 0; i < job->recording->signal_count; i++) {
        const ecgz_signal *signal = &job->recording->signals[i];
        sample_range range =
            whole_range ? (sample_range){signal->low, signal->high} : job->extents[i];
        int64_t reach = MAX(range.high, -(int64_t)range.low - !signal->has_invalid);
        bits = MAX(bits, bit_length((uint64_t)MAX(reach, 0)) + 1);
    }
    return CLAMP((bits + 7) / 8 * 8, 8, 32);
}

ecgz_status raw_write(const write_job *job, ecgz_error *error)
{
    int bits = job->options->raw_bits ? job->options->raw_bits : bits_needed(job, true);
    if (bits < bits_needed(job, false))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "the samples need --raw-bits %d or more",
                    bits_needed(job, false));
    output_file *file = NULL;
    return write_frames(job, packing_of_width(bits), &file, error);
}
