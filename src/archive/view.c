#include "archive/view.h"

#include "base/numbers.h"
#include "formats/packing.h"

enum {
    ROOM_SAMPLES = 1 << 16,
    GAP_ALLOWANCE = 1 << 30,
    GAP_PER_SAMPLE = 1024,
};

// One signal's frames on their way from the source.
typedef struct {
    const ecgz_signal *own; // As the source's part has it.
    const int32_t *samples;
    size_t count; // Fewer than are wanted where they are missing.
} lane;

// Finds the part that holds a frame of the joined recording.
static void enter_part(view *self, uint64_t frame)
{
    const uint64_t *starts = self->join.starts;
    if (self->part != SIZE_MAX && frame >= starts[self->part] && frame < starts[self->part + 1])
        return;
    size_t index = self->part != SIZE_MAX && frame >= starts[self->part] ? self->part : 0;
    while (starts[index + 1] <= frame)
        index++;
    self->part = index;
    for (size_t i = 0; i < self->join.joined.signal_count; i++)
        self->lanes[i] = SIZE_MAX;
    for (size_t i = 0; i < recording_part(&self->from->whole, index)->signal_count; i++)
        self->lanes[self->join.places[index][i]] = i;
}

static lane lane_of(const view *self, size_t signal, const ecgz_piece *piece, size_t skipped_frames)
{
    size_t index = self->lanes[self->chosen.picks[signal]];
    if (!piece || piece->lost || index == SIZE_MAX)
        return (lane){0};
    size_t skipped = skipped_frames * self->chosen.part.signals[signal].frame_samples;
    skipped = MIN(skipped, piece->counts[index]);
    return (lane){&recording_part(&self->from->whole, self->part)->signals[index],
                  piece->samples[index] + skipped, piece->counts[index] - skipped};
}

static bool can_be_lent(lane in, const ecgz_signal *signal, size_t frame_count)
{
    return in.own && in.count >= frame_count * signal->frame_samples &&
           step_ratio(in.own, signal) == 1 && in.own->baseline == signal->baseline &&
           (!in.own->has_invalid || in.own->invalid == signal->invalid);
}

static void convert(lane in, const ecgz_signal *signal, size_t count, int32_t *out)
{
    size_t held = in.own ? MIN(in.count, count) : 0;
    double ratio = in.own ? step_ratio(in.own, signal) : 1;
    for (size_t i = 0; i < held; i++)
        out[i] = in.own->has_invalid && in.samples[i] == in.own->invalid
                     ? signal->invalid
                     : rescale(in.samples[i], in.own, signal, ratio);
    fill_samples(out + held, count - held, signal->invalid);
}

// Points the view's samples at up to `*count` frames of a piece, which is NULL in a gap.
static ecgz_status lend(view *self, const ecgz_piece *piece, size_t skipped, size_t *count,
                        ecgz_error *error)
{
    const recording *shown = &self->chosen.part;
    for (size_t i = 0; i < shown->signal_count; i++) {
        const ecgz_signal *signal = &shown->signals[i];
        lane in = lane_of(self, i, piece, skipped);
        self->samples[i] = in.samples;
        if (can_be_lent(in, signal, *count))
            continue;
        if (!self->room &&
            !(self->room = recording_buffers(shown, self->room_frames, &self->memory)))
            return FAIL_MEMORY(error);
        *count = MIN(*count, self->room_frames);
        convert(in, signal, *count * signal->frame_samples, self->room[i]);
        self->samples[i] = self->room[i];
    }
    return ECGZ_OK;
}

static ecgz_status next_frames(frame_source *frames, size_t limit, frame_run *run,
                               ecgz_error *error)
{
    view *self = (view *)frames;
    *run = (frame_run){self->samples, 0};
    if (self->next >= self->end)
        return ECGZ_OK;
    uint64_t division = self->chosen.division;
    uint64_t first = self->chosen.first + self->next;
    uint64_t end = (self->chosen.first + self->end + division - 1) / division;
    enter_part(self, first / division);
    const uint64_t *start = &self->join.starts[self->part];
    frame_request request = {self->part, first / division - start[0],
                             MIN(end, start[1]) - start[0]};
    const ecgz_piece *piece = NULL;
    if (recording_part(&self->from->whole, self->part)->signal_count > 0)
        TRY(self->from->fetch(self->from, request, &piece, error));

    size_t skipped = first % division;
    uint64_t at_hand = (piece ? piece->frame_count : request.end - request.first) * division;
    size_t count = MIN(MIN(at_hand - skipped, self->end - self->next), limit);
    TRY(lend(self, piece, skipped, &count, error));
    self->lost = piece && piece->lost;
    self->next += run->count = count;
    return ECGZ_OK;
}

static void count_samples(view *self)
{
    recording *shown = &self->chosen.part;
    for (size_t i = 0; i < shown->signal_count; i++) {
        ecgz_signal *signal = &shown->signals[i];
        uint64_t full = shown->frame_count * signal->frame_samples;
        uint64_t before = self->chosen.first * signal->frame_samples;
        const uint64_t *counts = self->from->sample_counts;
        uint64_t held = counts ? counts[self->chosen.picks[i]] : before + full;
        self->sample_counts[i] = MIN(held - MIN(held, before), full);
        if (!signal->has_invalid && (self->from->has_losses || self->sample_counts[i] < full)) {
            signal->has_invalid = true;
            signal->invalid = INT32_MIN;
        }
    }
}

ecgz_status view_open(view *self, source *from, const ecgz_file_options *options, ecgz_error *error)
{
    arena *memory = &self->memory;
    if (from->whole.frame_count == ECGZ_UNKNOWN)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "is a pipe, which can only be compressed whole");
    TRY(join_segments(&from->whole, memory, &self->join, error));
    TRY(choose_part(&self->join.joined, options, memory, &self->chosen, error));
    const recording *shown = &self->chosen.part;
    self->lanes = arena_alloc(memory, self->join.joined.signal_count, sizeof *self->lanes);
    self->samples = arena_alloc(memory, shown->signal_count, sizeof *self->samples);
    self->sample_counts = arena_alloc(memory, shown->signal_count, sizeof *self->sample_counts);
    if (memory->failed)
        return FAIL_MEMORY(error);
    self->frames.next = next_frames;
    self->from = from;
    self->part = SIZE_MAX;
    self->end = shown->frame_count;
    self->room_frames = ROOM_SAMPLES / MAX(recording_frame_size(shown), 1) + 1;
    count_samples(self);
    return ECGZ_OK;
}

ecgz_status view_check_expansion(const view *self, ecgz_error *error)
{
    double given = (double)(self->end - MIN(self->next, self->end)) *
                   (double)recording_frame_size(&self->chosen.part);
    if (given <= GAP_ALLOWANCE + GAP_PER_SAMPLE * recording_sample_count(&self->from->whole))
        return ECGZ_OK;
    return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                "holds less than 1 in %d of its joined samples, which is past the limit; --from "
                "and --to take a part",
                GAP_PER_SAMPLE);
}

void view_close(view *self)
{
    arena_free(&self->memory);
}
