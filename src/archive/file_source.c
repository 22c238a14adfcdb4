#include "archive/file_source.h"

#include <string.h>

#include "base/numbers.h"

enum {
    STEP_SAMPLES = 1 << 16
};

static ecgz_status open_reader(const file_format *format, format_reader *reader, ecgz_error *error)
{
    TRY(format->open(reader, error));
    buffer_put_byte(&reader->found, 0);
    return reader->found.failed || reader->head.failed || reader->memory.failed ? FAIL_MEMORY(error)
                                                                                : ECGZ_OK;
}

static void close_reader(const file_format *format, format_reader *reader)
{
    if (format && format->close)
        format->close(reader);
    buffer_free(&reader->head);
    buffer_free(&reader->found);
    input_list_free(&reader->inputs);
    arena_free(&reader->memory);
    *reader = (format_reader){0};
}

static bool same_shape(const recording *a, const recording *b)
{
    bool same = recording_part_count(a) == recording_part_count(b);
    for (size_t i = 0; same && i < recording_part_count(a); i++) {
        const recording *x = recording_part(a, i);
        const recording *y = recording_part(b, i);
        same = x->frame_count == y->frame_count && x->signal_count == y->signal_count;
        for (size_t k = 0; same && k < x->signal_count; k++)
            same = x->signals[k].frame_samples == y->signals[k].frame_samples;
    }
    return same;
}

static ecgz_status enter_part(file_source *self, size_t index, ecgz_error *error)
{
    const recording *part = recording_part(&self->lent.whole, index);
    arena *memory = &self->part_memory;
    arena_free(memory);
    self->capacity = STEP_SAMPLES / MAX(recording_frame_size(part), 1) + 1;
    self->capacity = MIN(self->capacity, part->frame_count);
    self->held = recording_buffers(part, self->capacity, memory);
    self->samples = arena_alloc(memory, part->signal_count, sizeof *self->samples);
    self->counts = arena_alloc(memory, part->signal_count, sizeof *self->counts);
    self->part = index;
    self->held_first = self->held_count = 0;
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static ecgz_status start_again(file_source *self, ecgz_error *error)
{
    close_reader(self->format, &self->again);
    self->quiet = *self->reader.options;
    self->quiet.warning = NULL;
    self->again = (format_reader){.path = self->reader.path,
                                  .options = &self->quiet,
                                  .coding = self->reader.coding,
                                  .samples_only = true};
    TRY(open_reader(self->format, &self->again, error));
    if (!same_shape(&self->again.recording, &self->lent.whole))
        return fail_changed(self->reader.path, error);
    self->active = &self->again;
    return ECGZ_OK;
}

static ecgz_status drop_side(read_step *step, ecgz_error *error)
{
    step->side->size = 0;
    return step->side->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

// Replaces the held frames with the next ones, or enters the next part.
static ecgz_status advance(file_source *self, ecgz_error *error)
{
    const recording *part = recording_part(&self->lent.whole, self->part);
    self->held_first += self->held_count;
    self->held_count = 0;
    if (part->signal_count == 0 || self->held_first == part->frame_count)
        return enter_part(self, self->part + 1, error);
    read_step step = {.samples = self->held,
                      .capacity = MIN(self->capacity, part->frame_count - self->held_first),
                      .side = &self->side,
                      .drain = drop_side};
    TRY(self->format->read(self->active, &step, error));
    self->held_count = step.frame_count;
    if (step.ends_recording && step.frame_count == 0)
        return fail_changed(self->reader.path, error);
    return drop_side(&step, error);
}

static ecgz_status read_up_to(file_source *self, frame_request request, ecgz_error *error)
{
    bool has_passed = request.part < self->part ||
                      (request.part == self->part && request.first < self->held_first);
    bool restarts = has_passed || !self->active;
    if (restarts)
        TRY(start_again(self, error));
    if (restarts || !self->held)
        TRY(enter_part(self, 0, error));
    while (self->part < request.part || self->held_first + self->held_count <= request.first)
        TRY(advance(self, error));
    return ECGZ_OK;
}

static ecgz_status fetch(source *lent, frame_request request, const ecgz_piece **piece,
                         ecgz_error *error)
{
    file_source *self = (file_source *)lent;
    ecgz_status status = read_up_to(self, request, error);
    if (status != ECGZ_OK) {
        self->active = NULL;
        return status;
    }
    const recording *part = recording_part(&lent->whole, self->part);
    size_t skipped = request.first - self->held_first;
    size_t count = MIN(self->held_count - skipped, request.end - request.first);
    for (size_t i = 0; i < part->signal_count; i++) {
        self->samples[i] = self->held[i] + skipped * part->signals[i].frame_samples;
        self->counts[i] = count * part->signals[i].frame_samples;
    }
    self->piece = (ecgz_piece){request.first, count, self->samples, self->counts, false};
    *piece = &self->piece;
    return ECGZ_OK;
}

ecgz_status file_source_open(file_source *self, const located *input,
                             const ecgz_file_options *options, const ecgz_options *coding,
                             ecgz_error *error)
{
    format_reader *reader = self->active = &self->reader;
    *reader = (format_reader){.path = input->path,
                              .options = options,
                              .coding = coding,
                              .samples_only = !coding,
                              .neighbours = input->neighbours};
    self->format = format_by_number(input->format);
    TRY(open_reader(self->format, reader, error));
    bool is_pipe = reader->recording.frame_count == ECGZ_UNKNOWN;
    self->lent = (source){.format = input->format,
                          .name = is_pipe ? "" : path_name(input->path),
                          .found = (const char *)reader->found.data,
                          .inputs = &reader->inputs,
                          .whole = reader->recording,
                          .fetch = fetch};
    return ECGZ_OK;
}

void file_source_close(file_source *self)
{
    close_reader(self->format, &self->reader);
    close_reader(self->format, &self->again);
    arena_free(&self->part_memory);
    buffer_free(&self->side);
}
