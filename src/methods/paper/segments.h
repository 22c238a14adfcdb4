// A track cut into heartbeats (section VI-A1), and into plain stretches where there are none.
#ifndef ECGZ_METHODS_PAPER_SEGMENTS_H
#define ECGZ_METHODS_PAPER_SEGMENTS_H

#include "methods/paper/tracks.h"

enum {
    MAX_SEGMENT_LENGTH = 8192,
    // Threads take segments in groups of this many, so that what one segment passes to the next
    // does not depend on the number of threads.
    GROUP_SEGMENTS = 128,
};

typedef struct {
    uint32_t start;
    uint16_t length; // 1 to MAX_SEGMENT_LENGTH.
    bool is_beat;
} segment;

// The segments follow one another and cover the track.
typedef struct {
    segment *items;
    size_t count;
    size_t longest;
} segment_list;

static inline size_t group_count(const segment_list *segments)
{
    return (segments->count + GROUP_SEGMENTS - 1) / GROUP_SEGMENTS;
}

static inline size_t group_end(const segment_list *segments, size_t group)
{
    size_t end = (group + 1) * GROUP_SEGMENTS;
    return end < segments->count ? end : segments->count;
}

static inline size_t group_samples(const segment_list *segments, size_t group)
{
    segment last = segments->items[group_end(segments, group) - 1];
    return last.start + last.length - segments->items[group * GROUP_SEGMENTS].start;
}

typedef enum {
    CUT_AS_DETECTED,
    CUT_ALIGNED,
} cut_rule;

// `memory` owns the list.
ecgz_status cut_segments(const track *signal, cut_rule rule, arena *memory, segment_list *segments,
                         ecgz_error *error);

void write_segments(field_stream *stream, const segment_list *segments);

// The reading's arena owns the list. False if the reading has failed.
bool read_segments(track_reading *reading, segment_list *segments);

#endif
