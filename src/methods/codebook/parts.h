// A long block may be cut in time into parts that share nothing, so that cores can work on them
// side by side.
#ifndef ECGZ_METHODS_CODEBOOK_PARTS_H
#define ECGZ_METHODS_CODEBOOK_PARTS_H

#include "base/arena.h"
#include "methods/codebook/plane/plane_coder.h"
#include "methods/method.h"

enum {
    MAX_PARTS = 16,
    // A block of several parts starts with this, plus 4 times one less than their number. No part
    // starts with these lowest two bits.
    SEVERAL_PARTS = 3,
};

// Part `index` of `count`.
static inline track part_of(const track *whole, size_t index, size_t count)
{
    track part = *whole;
    size_t first = whole->count * index / count;
    part.samples += first;
    part.count = whole->count * (index + 1) / count - first;
    return part;
}

// Each part's tracks in turn. NULL if memory runs out.
static inline track *cut_tracks(const track *tracks, size_t track_count, size_t count,
                                arena *memory)
{
    track *parts = arena_alloc(memory, count * track_count, sizeof *parts);
    for (size_t i = 0; parts && i < count * track_count; i++)
        parts[i] = part_of(&tracks[i % track_count], i / track_count, count);
    return parts;
}

// For the trainer, `observer` may be set. The network is then asked about every value and the
// observer sees each, but the bytes cannot be decoded.
ecgz_status encode_part(const encode_job *job, const example_observer *observer, byte_buffer *out,
                        ecgz_error *error);

// A part that gives every track to the predictive coder.
method_encode encode_predicted_part;

method_decode decode_part;

#endif
