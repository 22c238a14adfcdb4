// The beats of a block: when each comes and which earlier beats it resembles. All tracks share
// them.
#ifndef ECGZ_METHODS_PREDICTIVE_BEATS_H
#define ECGZ_METHODS_PREDICTIVE_BEATS_H

#include "base/arena.h"
#include "entropy/models.h"
#include "methods/method.h"

enum {
    CLASS_BITS = 4,
    CLASS_COUNT = 1 << CLASS_BITS,
    TICKS_PER_SAMPLE = 4,
    BEAT_SPACING_FLOOR = 4, // Samples of the clock track between beats, at the least.
};

typedef struct {
    int32_t tick;   // Of the QRS complex, in the clock track.
    uint8_t parent; // The class whose shape predicts this beat.
    uint8_t heir;   // The class that learns from it. If that is another, it starts afresh.
} timed_beat;

typedef struct {
    timed_beat *beats;
    size_t count;
    size_t clock;   // The track in which the ticks are counted.
    size_t samples; // That track's length.
} beat_schedule;

// Whether there are beats, and the track has room for them.
static inline bool schedule_suits(const beat_schedule *schedule, const track *signal)
{
    return schedule->count > 0 && schedule->count <= signal->count / BEAT_SPACING_FLOOR;
}

// Codes the schedule in either direction. A decoder's beats belong to `memory`.
ecgz_status code_beat_schedule(range_coder *coder, const track *tracks, size_t track_count,
                               beat_schedule *schedule, arena *memory, ecgz_error *error);

// Encoder: detects, aligns and classifies the beats of the track that shows them best. There may
// be none. They belong to `memory`.
ecgz_status find_beat_schedule(const track *tracks, size_t track_count, beat_schedule *schedule,
                               arena *memory, ecgz_error *error);

// Encoder: whether a track that the schedule suits does much the same in each beat.
bool repeats_with_beats(const beat_schedule *schedule, const track *signal);

#endif
