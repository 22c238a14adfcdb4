// The one model of a recording, which every format reads into and writes from.
#ifndef ECGZ_FORMATS_RECORDING_H
#define ECGZ_FORMATS_RECORDING_H

#include <ecgz/recording.h>

#include "base/arena.h"

// Start from {0}.
typedef struct recording {
    // Each has its frame_samples, at least 1, and its rate. A frame may be longer than it need be,
    // such as an EDF data record, but holds at most ECGZ_MAX_BLOCK_SAMPLES.
    ecgz_signal *signals;
    size_t signal_count;  // May be 0, and then there are no frames.
    double frame_rate;    // In Hz; 0 if unknown.
    uint64_t frame_count; // ECGZ_UNKNOWN for a pipe.
    // For each signal, the most that lossy coding may move a sample; NULL if nothing limits it.
    const double *largest_errors;

    // A record made of segments has these in place of the fields above. Their frames follow each
    // other in reading and restoring, and no call passes from one into the next. A segment without
    // signals is a gap: it has a frame_count, but its frames are neither read nor restored.
    struct recording *segments;
    size_t segment_count;

    // Not needed to restore, but carried into other formats.
    ecgz_start start;
    const char *notes; // Lines of free text, each ended by '\n'; may be NULL.
} recording;

// The samples of all signals in one frame.
size_t recording_frame_size(const recording *whole);

// Room for some frames: a row for each signal. NULL if there is no memory.
int32_t **recording_buffers(const recording *whole, size_t frame_count, arena *memory);

// A recording without segments counts as its own single part.
static inline size_t recording_part_count(const recording *whole)
{
    return whole->segments ? whole->segment_count : 1;
}

static inline const recording *recording_part(const recording *whole, size_t index)
{
    return whole->segments ? &whole->segments[index] : whole;
}

// Over all parts.
double recording_sample_count(const recording *whole);
double recording_frame_rate(const recording *whole); // That of the first with frames.
double recording_seconds(const recording *whole);    // 0 if the rate is unknown.
size_t recording_most_signals(const recording *whole);

#endif
