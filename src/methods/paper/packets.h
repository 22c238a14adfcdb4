// The fields of the awt and awpt methods: frames of wavelet or wavelet packet coefficients, with
// the runs of zeros between them (section II-C3).
#ifndef ECGZ_METHODS_PAPER_PACKETS_H
#define ECGZ_METHODS_PAPER_PACKETS_H

#include "methods/paper/scale.h"
#include "methods/paper/tracks.h"
#include "varpro/filter_bank.h"

enum {
    FRAME_LENGTH = 8192, // The last frame takes what is left.
    ANGLE_BITS = 10,
    ANGLE_STEPS = 1 << ANGLE_BITS, // In a turn.
    LARGEST_RUN_WIDTH = 8,
    // A frame's coefficients are coded in sections, which are the bands of the wavelet tree.
    SECTION_COUNT = PACKET_DEPTH + 1,
};

typedef struct {
    bool has_trees; // Else every frame has the wavelet tree.
    int angles[2];
    int step_code;
} packet_header;

typedef struct {
    size_t length;
    int32_t mean;
    packet_tree tree;
} packet_frame;

static inline size_t frame_count_of(const track *signal)
{
    return (signal->count + FRAME_LENGTH - 1) / FRAME_LENGTH;
}

static inline size_t frame_length_of(const track *signal, size_t frame)
{
    return MIN(signal->count - frame * FRAME_LENGTH, FRAME_LENGTH);
}

filter_bank filter_bank_at(const int angles[2]);

void code_packet_header(field_stream *stream, packet_header *header);

// The frame's length is given. `levels` are its coefficients in steps; a reader's start as zeros.
void code_packet_frame(field_stream *stream, const packet_header *header, packet_frame *frame,
                       int64_t *levels);

track_decode decode_packet_track;

#endif
