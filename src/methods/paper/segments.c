#include "methods/paper/segments.h"

#include "base/numbers.h"

enum {
    COUNT_ORDER = 4,
    LARGEST_CHANGE_ORDER = 15,
};

static uint64_t length_change(const segment_list *segments, size_t index)
{
    return zigzag(segments->items[index].length - (index ? segments->items[index - 1].length : 0));
}

static int best_change_order(const segment_list *segments)
{
    int best = 0;
    size_t fewest = SIZE_MAX;
    for (int order = 0; order <= LARGEST_CHANGE_ORDER; order++) {
        size_t bits = 0;
        for (size_t i = 0; i < segments->count; i++)
            bits += (size_t)exp_golomb_bits(order, length_change(segments, i));
        if (bits < fewest) {
            fewest = bits;
            best = order;
        }
    }
    return best;
}

// Returns the samples covered.
static size_t code_lengths(field_stream *stream, segment_list *segments)
{
    int order = fields_writing(stream) ? best_change_order(segments) : 0;
    order = (int)code_up_to(stream, LARGEST_CHANGE_ORDER, (uint64_t)order);
    size_t covered = 0;
    int64_t length = 0;
    for (size_t i = 0; i < segments->count; i++) {
        length += unzigzag(code_exp_golomb(stream, order, length_change(segments, i)));
        if (!fields_require(stream, length >= 1 && length <= MAX_SEGMENT_LENGTH))
            break;
        segments->items[i].start = (uint32_t)covered;
        segments->items[i].length = (uint16_t)length;
        segments->longest = MAX(segments->longest, (size_t)length);
        covered += (size_t)length;
    }
    return covered;
}

// Runs of plain stretches and of beats, in turn.
static void code_kinds(field_stream *stream, segment_list *segments)
{
    bool is_beat = false;
    for (size_t at = 0; at < segments->count; is_beat = !is_beat) {
        size_t run = 0;
        while (fields_writing(stream) && at + run < segments->count &&
               segments->items[at + run].is_beat == is_beat)
            run++;
        run = code_exp_golomb(stream, 1, run);
        if (!fields_require(stream, run <= segments->count - at))
            return;
        for (; run > 0; run--)
            segments->items[at++].is_beat = is_beat;
    }
}

void write_segments(field_stream *stream, const segment_list *segments)
{
    segment_list list = *segments;
    code_exp_golomb(stream, COUNT_ORDER, list.count);
    code_lengths(stream, &list);
    code_kinds(stream, &list);
}

bool read_segments(track_reading *reading, segment_list *segments)
{
    field_stream *stream = &reading->stream;
    size_t count = code_exp_golomb(stream, COUNT_ORDER, 0);
    if (!fields_require(stream, count <= reading->track->count && count / 8 <= stream->in.left))
        return false;
    *segments = (segment_list){arena_alloc(&reading->memory, count, sizeof(segment)), count, 0};
    if (!segments->items)
        return false;
    fields_require(stream, code_lengths(stream, segments) == reading->track->count);
    code_kinds(stream, segments);
    report_bits(reading, PART_BEATS);
    for (size_t i = 0; i < count; i++)
        reading->report->beat_count += segments->items[i].is_beat;
    return fields_sound(stream);
}
