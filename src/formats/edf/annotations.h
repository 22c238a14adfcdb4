// One channel's annotations in the side stream. The time stamp that starts each data record is
// predicted, so that a record with nothing else in it repeats the three bytes of the one before.
#ifndef ECGZ_FORMATS_EDF_ANNOTATIONS_H
#define ECGZ_FORMATS_EDF_ANNOTATIONS_H

#include "base/bytes.h"
#include "formats/span.h"

enum {
    ONSET_EXPONENT = -9,      // Onsets are in nanoseconds.
    ANNOTATION_OVERHEAD = 16, // The most that a record adds to the side stream beyond its size.
};

// What the channel's earlier records have shown. Start from {0}.
typedef struct {
    uint64_t onset; // Modulo 2^64.
    uint64_t step;
    int decimals;
} time_keeping;

// Appends the channel's part of one data record.
void annotations_put(time_keeping *clock, span part, byte_buffer *side);

// Appends the `size` bytes that annotations_put was given. False if the side stream is damaged.
bool annotations_take(time_keeping *clock, byte_reader *side, size_t size, byte_buffer *out);

// Appends `size` bytes that hold a time stamp, which fits in them, and nothing else.
void annotations_stamp(uint64_t onset, size_t size, byte_buffer *out);

#endif
