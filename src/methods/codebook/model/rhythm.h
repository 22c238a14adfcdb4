// The beats that a group of leads shares: their times, their classes and their window.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_RHYTHM_H
#define ECGZ_METHODS_CODEBOOK_MODEL_RHYTHM_H

#include "methods/codebook/model/model_coder.h"

enum {
    MAX_CLASSES = 64,
    WINDOW_GRAIN = 16, // A window's length is a multiple of this.
    MAX_WINDOW = 1 << 14,
    MAX_OVERLAP = 8, // All the beats' windows together are at most this many times the signal.
    MAX_TICK = 1 << 12,
};

typedef struct {
    size_t count;   // May be 0, and then nothing else is set.
    int32_t *times; // Of the QRS complexes in SUBSAMPLES: rising multiples of `tick`.
    int32_t tick;
    uint8_t *classes;
    int class_count;
    size_t members[MAX_CLASSES]; // Each class has at least one.
    size_t length;               // Of every shape, in samples.
    size_t anchor;               // The index of the QRS complex in a shape.
    int corner_hz;               // Of the high-pass filter that shapes are stored behind.
} rhythm;

static inline beat_marks marks_of(const rhythm *beats)
{
    return (beat_marks){beats->times, beats->classes, beats->count};
}

// Shapes are stored as if filtered by (1 - 1/z) / (1 - (1 - leak) / z). That weighs their errors
// as the residual's coder does: slow ones drown in the baseline's wander, and cost little.
static inline float leak_of(const rhythm *beats, double rate)
{
    return (float)MIN(2 * PI * beats->corner_hz / MAX(rate, 1), 0.5);
}

// Whether so many windows are in proportion to a signal. This bounds a decoder's work.
static inline bool windows_fit(size_t count, size_t length, size_t sample_count)
{
    return count <= MAX_OVERLAP * sample_count / length;
}

// Likewise for the shapes of a sheet, which bounds its memory.
static inline size_t most_shapes(size_t length, size_t sample_count)
{
    return 2 * sample_count / length;
}

void code_rhythm(model_coder *coder, size_t sample_count, rhythm *beats);

#endif
