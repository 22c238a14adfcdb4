#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "formats/packing.h"
#include "formats/raw/raw.h"
#include "formats/reals.h"

enum {
    DEFAULT_BITS = 16
};

typedef struct {
    int descriptor;
    bool owns_descriptor;
    const packing *layout;
    size_t frame_bytes;
    size_t step_frames;
    uint8_t *bytes;
    size_t held; // Bytes of a frame that is not whole yet.
    int32_t *interleaved;
} raw_reader;

static ecgz_status open_input(format_reader *reader, raw_reader *raw, ecgz_error *error)
{
    reader->recording.frame_count = ECGZ_UNKNOWN;
    raw->descriptor = STDIN_FILENO;
    if (strcmp(reader->path, "-") == 0)
        return ECGZ_OK;
    if (is_file(reader->path)) {
        input_file *file = NULL;
        TRY(input_open(&reader->inputs, reader->path, &file, error));
        raw->descriptor = file->descriptor;
        reader->recording.frame_count = file->size / raw->frame_bytes;
        return ECGZ_OK;
    }
    raw->descriptor = open(reader->path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    raw->owns_descriptor = raw->descriptor >= 0;
    return raw->owns_descriptor ? ECGZ_OK : system_failure(reader->path, error);
}

static void describe_signals(format_reader *reader, const packing *layout)
{
    const ecgz_file_options *options = reader->options;
    recording *whole = &reader->recording;
    whole->frame_rate = options->rate;
    for (size_t i = 0; i < whole->signal_count; i++) {
        ecgz_signal *signal = &whole->signals[i];
        ecgz_signal_init(signal, sizeof *signal);
        signal->label = "";
        signal->units = options->raw_gain != 0 ? "mV" : "";
        signal->rate = options->rate;
        signal->gain = options->raw_gain;
        signal->frame_samples = 1;
        signal->high = packing_highest(layout);
        signal->low = -signal->high - 1;
    }
    buffer_printf(&reader->found, "raw, %zu signal%s of %d bits", whole->signal_count,
                  whole->signal_count == 1 ? "" : "s", layout->bits);
    char rate[REAL_TEXT_SIZE];
    if (options->rate > 0)
        buffer_printf(&reader->found, ", %s Hz", real_print(rate, options->rate));
    else if (!reader->samples_only)
        warn(options, "the sampling rate is unknown, so the beat model is off; --rate gives it");
}

ecgz_status raw_open(format_reader *reader, ecgz_error *error)
{
    const ecgz_file_options *options = reader->options;
    arena *memory = &reader->memory;
    raw_reader *raw = reader->state = arena_alloc(memory, 1, sizeof *raw);
    if (!raw)
        return FAIL_MEMORY(error);
    size_t count = reader->recording.signal_count = (size_t)options->raw_signals;
    raw->layout = packing_of_width(options->raw_bits ? options->raw_bits : DEFAULT_BITS);
    raw->frame_bytes = packing_size(raw->layout, count);
    raw->step_frames = RAW_STEP_SAMPLES / count + 1;
    raw->bytes = arena_alloc(memory, raw->step_frames, raw->frame_bytes);
    raw->interleaved = arena_alloc(memory, raw->step_frames * count, sizeof *raw->interleaved);
    reader->recording.signals = arena_alloc(memory, count, sizeof *reader->recording.signals);
    if (memory->failed)
        return FAIL_MEMORY(error);
    TRY(open_input(reader, raw, error));
    describe_signals(reader, raw->layout);
    buffer_put_byte(&reader->head, (uint8_t)raw->layout->bits);
    return ECGZ_OK;
}

// Takes what has arrived without waiting for more, so that a live recording is not held up.
ecgz_status raw_read(format_reader *reader, read_step *step, ecgz_error *error)
{
    raw_reader *raw = reader->state;
    size_t wanted = CLAMP(step->capacity, 1, raw->step_frames) * raw->frame_bytes;
    ssize_t got = read(raw->descriptor, raw->bytes + raw->held, wanted - raw->held);
    if (got < 0)
        return errno == EINTR ? ECGZ_OK : system_failure(reader->path, error);
    if (got == 0) {
        if (raw->held > 0)
            warn(reader->options, "the last %zu bytes are not a whole frame; they are kept",
                 raw->held);
        buffer_put(step->side, raw->bytes, raw->held);
        step->ends_recording = true;
        return ECGZ_OK;
    }
    if (reader->recording.frame_count == ECGZ_UNKNOWN)
        reader->inputs.total_size += (size_t)got;
    raw->held += (size_t)got;
    step->frame_count = raw->held / raw->frame_bytes;
    if (step->frame_count > step->capacity)
        return FAIL(error, ECGZ_ERROR_IO, "%s: grew while it was being read", reader->path);
    size_t count = reader->recording.signal_count;
    raw->layout->unpack(raw->bytes, step->frame_count * count, raw->interleaved);
    for (size_t i = 0; i < count && step->frame_count > 0; i++)
        gather_samples(raw->interleaved + i, (interleaving){1, count}, step->frame_count,
                       step->samples[i]);
    raw->held %= raw->frame_bytes;
    memmove(raw->bytes, raw->bytes + step->frame_count * raw->frame_bytes, raw->held);
    return ECGZ_OK;
}

void raw_close(format_reader *reader)
{
    const raw_reader *raw = reader->state;
    if (raw && raw->owns_descriptor)
        close(raw->descriptor);
}
