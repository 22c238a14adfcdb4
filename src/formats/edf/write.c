// From any recording to a new EDF+C or BDF+C file.
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "formats/edf/annotations.h"
#include "formats/edf/edf.h"
#include "formats/edf/plan.h"

enum {
    WRITE_SIZE = 1 << 18
};

typedef struct {
    const write_job *job;
    edf_plan plan;
    int32_t *record; // The digital values of one data record.
    size_t record_samples;
    bool has_gaps;
    output_file *file;
    byte_buffer pending;
} edf_writer;

// Scales frames into the record, after the `filled` that it has.
static void add_frames(edf_writer *edf, const frame_run *run, size_t filled)
{
    const recording *source = edf->job->recording;
    int32_t *part = edf->record;
    for (size_t i = 0; i < source->signal_count; i++) {
        const ecgz_signal *signal = &source->signals[i];
        const edf_scale *scale = &edf->plan.scales[i];
        int32_t *out = part + filled * signal->frame_samples;
        for (size_t n = 0; n < run->count * signal->frame_samples; n++) {
            int32_t sample = run->samples[i][n];
            bool is_gap = signal->has_invalid && sample == signal->invalid;
            out[n] = is_gap ? scale->digital_low : edf_scale_apply(scale, sample);
            edf->has_gaps |= is_gap;
        }
        part += edf->plan.record_frames * signal->frame_samples;
    }
}

// Repeats each signal's last sample to the end of the record. `filled` is at least 1.
static void pad_record(edf_writer *edf, size_t filled)
{
    const recording *source = edf->job->recording;
    int32_t *part = edf->record;
    for (size_t i = 0; i < source->signal_count; i++) {
        size_t frame_samples = source->signals[i].frame_samples;
        for (size_t n = filled * frame_samples; n < edf->plan.record_frames * frame_samples; n++)
            part[n] = part[n - 1];
        part += edf->plan.record_frames * frame_samples;
    }
}

static ecgz_status fill_record(edf_writer *edf, ecgz_error *error)
{
    frame_source *frames = edf->job->frames;
    for (size_t filled = 0; filled < edf->plan.record_frames;) {
        frame_run run;
        TRY(frames->next(frames, edf->plan.record_frames - filled, &run, error));
        if (run.count == 0 && filled == 0)
            return FAIL(error, ECGZ_ERROR_DAMAGED, "the recording ends early");
        if (run.count == 0) {
            pad_record(edf, filled);
            break;
        }
        add_frames(edf, &run, filled);
        filled += run.count;
    }
    return ECGZ_OK;
}

// The header has whole seconds; the first time stamp holds the rest. In nanoseconds.
static uint64_t first_onset(const ecgz_start *start)
{
    const double ticks_per_second = 1e7; // The finest that EDFlib reads.
    double fraction = start->has_time ? start->seconds - floor(start->seconds) : 0;
    return 100 * (uint64_t)CLAMP(round(fraction * ticks_per_second), 0, ticks_per_second - 1);
}

static ecgz_status write_file(edf_writer *edf, ecgz_error *error)
{
    const packing *layout = edf->plan.packing;
    uint64_t onset = first_onset(&edf->job->recording->start), duration;
    decimal_size_in(edf->plan.duration, ONSET_EXPONENT, &duration);
    edf_plan_header(edf->job->recording, &edf->plan, &edf->pending);
    for (uint64_t i = 0; i < edf->plan.record_count; i++, onset += duration) {
        TRY(fill_record(edf, error));
        uint8_t *bytes = buffer_extend(&edf->pending, packing_size(layout, edf->record_samples));
        if (!bytes)
            return FAIL_MEMORY(error);
        layout->pack(edf->record, edf->record_samples, bytes);
        annotations_stamp(onset, packing_size(layout, TIME_STAMP_SAMPLES), &edf->pending);
        if (edf->pending.size >= WRITE_SIZE)
            TRY(output_drain(edf->file, &edf->pending, error));
    }
    return output_drain(edf->file, &edf->pending, error);
}

ecgz_status edf_write(const write_job *job, ecgz_error *error)
{
    edf_writer edf = {.job = job};
    TRY(edf_plan_make(job, &edf.plan, error));
    edf.record_samples = edf.plan.record_frames * recording_frame_size(job->recording);
    edf.record = arena_alloc(job->memory, edf.record_samples, sizeof *edf.record);
    // Readers go by the extension.
    const char *name = job->name;
    if (edf.plan.packing == &PACKING_24 && !path_has_extension(name, ".bdf")) {
        name = path_with_extension(job->memory, name, ".bdf");
        warn(job->options, "the samples need more than the 16 bits of EDF, so BDF is written");
    }
    if (job->memory->failed)
        return FAIL_MEMORY(error);

    TRY(output_create(job->outputs, name, &edf.file, error));
    ecgz_status status = write_file(&edf, error);
    buffer_free(&edf.pending);
    if (status == ECGZ_OK && edf.has_gaps)
        warn(job->options,
             "EDF has no invalid samples, so gaps are written as the digital minimum");
    return status;
}
