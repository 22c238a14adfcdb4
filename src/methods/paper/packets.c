#include "methods/paper/packets.h"

#include <string.h>

#include "dsp/circle.h"
#include "methods/paper/paper.h"

enum {
    MEAN_ORDER = 10
};

filter_bank filter_bank_at(const int angles[2])
{
    complex_number first = circle_point((double)angles[0] / ANGLE_STEPS);
    complex_number second = circle_point((double)angles[1] / ANGLE_STEPS);
    return filter_bank_from_angles(first.re, first.im, second.re, second.im);
}

void code_packet_header(field_stream *stream, packet_header *header)
{
    header->has_trees = code_field(stream, 1, header->has_trees);
    for (size_t i = 0; i < COUNT_OF(header->angles); i++)
        header->angles[i] = (int)code_field(stream, ANGLE_BITS, (uint64_t)header->angles[i]);
    header->step_code = (int)code_field(stream, SCALE_BITS, (uint64_t)header->step_code);
}

static void code_tree(field_stream *stream, packet_tree *tree, int node)
{
    if (node >= PACKET_NODES)
        return;
    tree->split[node] = code_field(stream, 1, tree->split[node]);
    if (tree->split[node]) {
        code_tree(stream, tree, 2 * node);
        code_tree(stream, tree, 2 * node + 1);
    }
}

typedef struct {
    int value; // 0 if all are zero.
    int run;
} section_widths;

static size_t zero_run(const int64_t *levels, size_t most)
{
    size_t run = 0;
    while (run < most && levels[run] == 0)
        run++;
    return run;
}

static section_widths best_widths(const int64_t *levels, size_t count)
{
    section_widths widths = {.run = 1};
    size_t run_bits[LARGEST_RUN_WIDTH + 1] = {0};
    for (size_t at = 0; at < count; at++) {
        size_t run = zero_run(levels + at, count - at);
        for (int width = 1; width <= LARGEST_RUN_WIDTH; width++)
            run_bits[width] += (size_t)width * (run / ((1U << width) - 1) + 1);
        at += run;
        if (at < count)
            widths.value = MAX(widths.value, bit_length((zigzag(levels[at]) - 1) | 1));
    }
    for (int width = 2; width <= LARGEST_RUN_WIDTH; width++)
        if (run_bits[width] < run_bits[widths.run])
            widths.run = width;
    return widths;
}

// Each run of zeros is followed by a value, unless it fills its field or ends the section.
static void code_section(field_stream *stream, int64_t *levels, size_t count)
{
    section_widths widths = {0};
    if (fields_writing(stream))
        widths = best_widths(levels, count);
    widths.value = (int)code_up_to(stream, MAX_FIELD_BITS, (uint64_t)widths.value);
    if (widths.value == 0)
        return;
    widths.run = 1 + (int)code_up_to(stream, LARGEST_RUN_WIDTH - 1, (uint64_t)widths.run - 1);
    size_t full_run = ((size_t)1 << widths.run) - 1;
    for (size_t at = 0; at < count;) {
        size_t run = fields_writing(stream) ? zero_run(levels + at, MIN(full_run, count - at)) : 0;
        run = code_field(stream, widths.run, run);
        at += run;
        if (!fields_require(stream, at <= count))
            return;
        if (run < full_run && at < count) {
            levels[at] = unzigzag(1 + code_field(stream, widths.value, zigzag(levels[at]) - 1));
            at++;
        }
    }
}

void code_packet_frame(field_stream *stream, const packet_header *header, packet_frame *frame,
                       int64_t *levels)
{
    int64_t mean = unzigzag(code_exp_golomb(stream, MEAN_ORDER, zigzag(frame->mean)));
    if (fields_require(stream, mean >= INT32_MIN && mean <= INT32_MAX))
        frame->mean = (int32_t)mean;
    if (header->has_trees)
        code_tree(stream, &frame->tree, 1);
    size_t end = frame->length;
    for (int section = 1; section <= SECTION_COUNT && end > 0; section++) {
        size_t start = section < SECTION_COUNT && end > 1 ? low_band_length(end) : 0;
        code_section(stream, levels + start, end - start);
        end = start;
    }
}

void decode_packet_track(track_reading *reading)
{
    size_t longest = frame_length_of(reading->track, 0);
    int64_t *levels = arena_alloc(&reading->memory, longest, sizeof *levels);
    double *values = arena_alloc(&reading->memory, longest, sizeof *values);
    double *room = arena_alloc(&reading->memory, longest, sizeof *room);
    if (reading->memory.failed)
        return;
    packet_header header = {0};
    code_packet_header(&reading->stream, &header);
    filter_bank bank = filter_bank_at(header.angles);
    double step = scale_value(header.step_code);
    for (size_t i = 0; i < frame_count_of(reading->track) && fields_sound(&reading->stream); i++) {
        packet_frame frame = {.length = frame_length_of(reading->track, i), .tree = wavelet_tree()};
        memset(levels, 0, frame.length * sizeof *levels);
        code_packet_frame(&reading->stream, &header, &frame, levels);
        for (size_t n = 0; n < frame.length; n++)
            values[n] = step * (double)levels[n];
        packet_synthesize(&bank, &frame.tree, values, frame.length, room);
        for (size_t n = 0; n < frame.length; n++)
            values[n] += frame.mean;
        store_samples(reading->track, i * FRAME_LENGTH, values, frame.length);
    }
    report_bits(reading, PART_RESIDUAL);
}

ecgz_status packets_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    return decode_tracks(decode_packet_track, job, in, error);
}
