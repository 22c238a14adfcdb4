// The fields of the hermite method. A beat is cut into its P, QRS and T waves, and each wave is a
// line plus discrete Hermite functions of its own dilation (section II-C2).
#ifndef ECGZ_METHODS_PAPER_WAVES_H
#define ECGZ_METHODS_PAPER_WAVES_H

#include "methods/paper/scale.h"
#include "methods/paper/segments.h"

enum {
    MAX_WAVE_FUNCTIONS = 31,
    DILATION_COUNT = 16,
};

typedef struct {
    size_t qrs_start; // From the start of a beat.
    size_t qrs_end;
    size_t longest;      // A longer wave is cut into equal parts; at least 1.
    int level_step_code; // For the ends of the lines.
    int64_t first_level; // Where the first line starts, in those steps.
    int step_code;       // For the coefficients.
} wave_header;

// Goes through a track's waves. Start from {header, segments}.
typedef struct {
    const wave_header *header;
    const segment_list *segments;
    size_t segment;
    size_t start; // The current wave, in the track.
    size_t length;
} wave_cursor;

// Moves to the next wave; false after the last.
bool next_wave(wave_cursor *cursor);

typedef struct {
    int64_t rise; // Of the line, in level steps. It starts where the last wave's ended.
    size_t function_count;
    int dilation;
    uint64_t coefficients[MAX_WAVE_FUNCTIONS]; // In steps, zigzagged.
} wave;

void code_wave_header(field_stream *stream, wave_header *header);
void code_wave(field_stream *stream, size_t length, wave *fields);

// In samples: from the least at which the functions stay orthonormal, to half the wave's length.
static inline double dilation_value(int dilation, size_t length)
{
    return 3 + (double)length * dilation * dilation / (2 * DILATION_COUNT * DILATION_COUNT);
}

// A wave's line reaches `to` at its last sample, and would have had `from` before its first.
static inline double wave_line(double from, double to, size_t length, int sample)
{
    return from + (to - from) / (double)length * (sample + 1);
}

track_decode decode_wave_track;

#endif
