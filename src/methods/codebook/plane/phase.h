// Where in its beat each coefficient of a band lies.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_PHASE_H
#define ECGZ_METHODS_CODEBOOK_PLANE_PHASE_H

#include <stddef.h>
#include <stdint.h>

#include "base/numbers.h"

enum {
    SUBSAMPLES = 16, // Times count sixteenths of a sample.
    PHASE_BINS = 128,
};

typedef struct {
    const int32_t *times;   // Of the QRS complexes, rising.
    const uint8_t *classes; // Each beat's; 0 is the most common.
    size_t count;
} beat_marks;

// Walks forward through one band.
typedef struct {
    beat_marks marks;
    int spacing_log;           // Of the coefficients, in time.
    int bin_log;               // Likewise of the bins.
    int32_t lead_in;           // The time from the start of bin 0 to the QRS complex.
    uint8_t zones[PHASE_BINS]; // The network's zone for each bin.
    size_t next;               // The beat that takes over at `handover`.
    int32_t handover;
    int32_t origin; // Where the present beat's bin 0 starts.
    int table;      // 0 in a beat of class 0, else PHASE_BINS.
} phase_cursor;

// For a band whose coefficients are 2^level samples apart.
void phase_start(phase_cursor *cursor, const beat_marks *marks, double rate, int level);

// For phase_reach.
void phase_advance(phase_cursor *cursor);

// Moves on to the beat of coefficient `index`, and returns the coefficient's time.
static inline int32_t phase_reach(phase_cursor *cursor, size_t index)
{
    int32_t time = (int32_t)(2 * index + 1) << (cursor->spacing_log - 1);
    while (time >= cursor->handover)
        phase_advance(cursor);
    return time;
}

// The bin of coefficient `index`, plus the beat's table. Indexes must not fall.
static inline int phase_at(phase_cursor *cursor, size_t index)
{
    int32_t time = phase_reach(cursor, index);
    int32_t bin = MAX(time - cursor->origin, 0) >> cursor->bin_log;
    return cursor->table + MIN(bin, PHASE_BINS - 1);
}

// The place of coefficient `index` among those of its beat, and in `*left` how many of them are
// left from it on. Indexes must not fall.
static inline size_t phase_place(phase_cursor *cursor, size_t index, size_t *left)
{
    int32_t time = phase_reach(cursor, index);
    *left = (size_t)((cursor->handover - time - 1) >> cursor->spacing_log) + 1;
    return (size_t)(MAX(time - cursor->origin, 0) >> cursor->spacing_log);
}

#endif
