#include "format_trip.h"

#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/random.h"
#include "fuzz.h"
#include "methods/options.h"

enum {
    STEP_FRAMES = 37,      // Few, so that steps end within a file.
    MAX_SAMPLES = 1 << 18, // More would only take time.
    MAX_CONVERTED_CELLS = 1 << 14,
    DAMAGE_ROUNDS = 3,
    RARELY = 11, // One input in so many is probed, and one converted, since both are slow.
};

// A recording in memory, as an archive would give it back.
typedef struct {
    frame_source frames; // First, so that it stands for the whole.
    const file_format *format;
    format_reader reader;
    byte_buffer side;
    int32_t **samples;
    int32_t **cursors;
    uint64_t next_frame;
} trip;

static void point_cursors(trip *self, uint64_t frame)
{
    const recording *whole = &self->reader.recording;
    for (size_t i = 0; i < whole->signal_count; i++)
        self->cursors[i] = self->samples[i] + frame * whole->signals[i].frame_samples;
}

static ecgz_status next_frames(frame_source *source, size_t limit, frame_run *run,
                               ecgz_error *error)
{
    (void)error;
    trip *self = (trip *)source;
    point_cursors(self, self->next_frame);
    run->samples = (const int32_t *const *)self->cursors;
    run->count =
        MIN(MIN(limit, STEP_FRAMES), self->reader.recording.frame_count - self->next_frame);
    self->next_frame += run->count;
    return ECGZ_OK;
}

static ecgz_status need_side(side_source *source, size_t size, ecgz_error *error)
{
    (void)source;
    (void)error;
    require(size <= MAX_SIDE_PIECE, "a format asks for no more than a piece of the side stream");
    return ECGZ_OK;
}

static bool read_whole(trip *self)
{
    format_reader *reader = &self->reader;
    const recording *whole = &reader->recording;
    ecgz_error error = {0};
    if (self->format->open(reader, &error) != ECGZ_OK) {
        require(error.message[0] != 0, "a refusal gives its cause");
        return false;
    }
    if (whole->frame_count * recording_frame_size(whole) > MAX_SAMPLES)
        return false;
    self->samples = arena_alloc(&reader->memory, whole->signal_count, sizeof *self->samples);
    self->cursors = arena_alloc(&reader->memory, whole->signal_count, sizeof *self->cursors);
    for (size_t i = 0; i < whole->signal_count; i++)
        self->samples[i] = arena_alloc(
            &reader->memory, whole->frame_count * whole->signals[i].frame_samples, sizeof(int32_t));

    uint64_t done = 0;
    for (read_step step = {0}; !step.ends_recording; done += step.frame_count) {
        point_cursors(self, done);
        step = (read_step){.samples = self->cursors,
                           .capacity = MIN(STEP_FRAMES, whole->frame_count - done),
                           .side = &self->side};
        require(self->format->read(reader, &step, &error) == ECGZ_OK, error.message);
    }
    require(done == whole->frame_count, "a reader gives the frames that it counted");
    return true;
}

// An empty file that is the same in every call.
static int empty_file(FILE **file)
{
    *file = *file ? *file : tmpfile();
    require(*file && ftruncate(fileno(*file), 0) == 0 && lseek(fileno(*file), 0, SEEK_SET) == 0,
            "there is a temporary file");
    return fileno(*file);
}

typedef ecgz_status format_writer(const write_job *job, ecgz_error *error);

// `written` may be NULL.
static ecgz_status write_with(trip *self, format_writer *write, const sample_range *extents,
                              byte_buffer *written)
{
    static FILE *output;
    output_set outputs = {.folder = "", .to_stream = true, .stream = empty_file(&output)};
    side_source side = {reader_over(self->side.data, self->side.size), need_side};
    arena memory = {0};
    write_job job = {
        .recording = &self->reader.recording,
        .frames = &self->frames,
        .outputs = &outputs,
        .memory = &memory,
        .name = "trip",
        .options = self->reader.options,
        .extents = extents,
        .head = reader_over(self->reader.head.data, self->reader.head.size),
        .side = &side,
    };
    self->next_frame = 0;
    ecgz_status status = write(&job, NULL);
    size_t size = (size_t)lseek(outputs.stream, 0, SEEK_CUR);
    if (written)
        require(pread(outputs.stream, buffer_extend(written, size), size, 0) == (ssize_t)size,
                "the output can be read");
    output_set_free(&outputs);
    arena_free(&memory);
    return status;
}

static bool is_valid(const ecgz_signal *signal, int32_t sample)
{
    return !signal->has_invalid || sample != signal->invalid;
}

static void convert(trip *self)
{
    const recording *whole = &self->reader.recording;
    sample_range *extents = arena_alloc(&self->reader.memory, whole->signal_count, sizeof *extents);
    uint64_t most = 0;
    for (size_t i = 0; i < whole->signal_count; i++) {
        uint64_t count = whole->frame_count * whole->signals[i].frame_samples;
        sample_range seen = {INT32_MAX, INT32_MIN};
        for (const int32_t *next = self->samples[i]; next < self->samples[i] + count; next++)
            if (is_valid(&whole->signals[i], *next))
                seen = (sample_range){MIN(seen.low, *next), MAX(seen.high, *next)};
        extents[i] = seen.low <= seen.high ? seen : (sample_range){0};
        most = MAX(most, count);
    }
    if (most * whole->signal_count > MAX_CONVERTED_CELLS)
        return;
    write_with(self, format_by_number(ECGZ_FILE_CSV)->write, NULL, NULL);
    write_with(self, format_by_number(ECGZ_FILE_EDF)->write, extents, NULL);
}

static void change_samples(trip *self, random_source *random)
{
    const recording *whole = &self->reader.recording;
    for (size_t i = 0; i < whole->signal_count; i++) {
        const ecgz_signal *signal = &whole->signals[i];
        if (signal->exact || (whole->largest_errors && whole->largest_errors[i] == 0))
            continue;
        uint64_t levels = (uint64_t)((int64_t)signal->high - signal->low) + 1;
        for (uint64_t n = 0; n < whole->frame_count * signal->frame_samples; n++)
            if (is_valid(signal, self->samples[i][n]))
                self->samples[i][n] =
                    (int32_t)(signal->low + (int64_t)(random_bits(random) % levels));
    }
}

static void damage(trip *self, random_source *random)
{
    byte_buffer *part = random_bits(random) % 2 ? &self->reader.head : &self->side;
    if (part->size > 0)
        part->data[random_bits(random) % part->size] ^=
            (uint8_t)(1 + random_bits(random) % UINT8_MAX);
    write_with(self, self->format->restore, NULL, NULL);
    recording described = {0};
    self->format->describe(reader_over(self->reader.head.data, self->reader.head.size), "trip",
                           &self->reader.memory, &described, NULL);
}

void format_trip(const file_format *format, const ecgz_file_options *options, const uint8_t *data,
                 size_t size)
{
    static FILE *input;
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", empty_file(&input));
    require(write_fully(fileno(input), data, size), "the input can be written");
    if (size % RARELY == 1)
        format->probe(reader_over(data, MIN(size, PROBE_SIZE)));

    random_source random = {size};
    for (size_t i = 0; i < size; i++)
        random.state = random.state * 31 + data[i];
    ecgz_options coding;
    options_settle(NULL, &coding, NULL);
    bool is_lossy = size % 4 == 0;
    trip self = {
        .frames.next = next_frames,
        .format = format,
        .reader = {.path = path, .options = options, .coding = is_lossy ? &coding : NULL},
    };
    if (read_whole(&self)) {
        byte_buffer restored = {0};
        if (is_lossy)
            change_samples(&self, &random);
        require(write_with(&self, format->restore, NULL, &restored) == ECGZ_OK,
                "what was read can be restored");
        require(is_lossy || (restored.size == size && memcmp(restored.data, data, size) == 0),
                "a file is restored byte for byte");
        buffer_free(&restored);
        if (random_below(&random, RARELY) == 0)
            convert(&self);
        for (int i = 0; i < DAMAGE_ROUNDS; i++)
            damage(&self, &random);
    }
    if (format->close)
        format->close(&self.reader);
    buffer_free(&self.side);
    buffer_free(&self.reader.head);
    buffer_free(&self.reader.found);
    input_list_free(&self.reader.inputs);
    arena_free(&self.reader.memory);
}
