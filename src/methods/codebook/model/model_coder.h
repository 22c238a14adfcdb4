// The state that all parts of a block's model are coded with, in either direction.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_MODEL_CODER_H
#define ECGZ_METHODS_CODEBOOK_MODEL_MODEL_CODER_H

#include "methods/codebook/plane/plane_coder.h"
#include "methods/method.h"

// Numbers that recur from lead to lead, each with its own adaptive model.
typedef enum {
    NUMBER_RESIDUAL_STEP,
    NUMBER_SHEET_STEP,
    NUMBER_MIX_CHANGE,
    NUMBER_MIX_SHIFT,
    NUMBER_MIX_WEIGHT,
    NUMBER_MEANS,
    NUMBER_WEIGHT_LEVELS,
    NUMBER_MODES,
    NUMBER_TONES,
    NUMBER_FOCUS,
    NUMBER_CELL_FOCUS,
    NUMBER_OFFSET,
    NUMBER_CORRECTIONS,
    NUMBER_CORRECTION_GAP,
    NUMBER_CORRECTION_SIZE,
    NUMBER_COUNT,
} number_kind;

typedef struct {
    plane_coder planes;
    range_coder range;
    number_model numbers[NUMBER_COUNT];
    arena *memory;        // Owns what a decoder reads.
    bool damaged;         // A decoder read something impossible.
    block_report *report; // May be NULL.
    double billed;        // The bits that the report has been told of.
} model_coder;

static inline bool is_decoding(const model_coder *self)
{
    return self->range.decoding;
}

// Once this is true, what has been read must not be used.
static inline bool has_failed(const model_coder *self)
{
    return self->damaged || (is_decoding(self) && self->memory->failed);
}

// `value`, or `low` and a note of damage if it is out of range.
static inline int64_t checked(model_coder *self, int64_t value, int64_t low, int64_t high)
{
    self->damaged |= value < low || value > high;
    return value < low || value > high ? low : value;
}

// A number from 0 to `most` that occurs once.
static inline int64_t code_once(model_coder *self, int order, int64_t value, int64_t most)
{
    return checked(self, (int64_t)code_golomb(&self->range, order, (uint64_t)value), 0, most);
}

// A recurring number from 0 to `most`.
static inline int64_t code_count(model_coder *self, number_kind kind, int64_t value, int64_t most)
{
    uint64_t coded = code_unsigned(&self->range, &self->numbers[kind], (uint64_t)value);
    return checked(self, (int64_t)MIN(coded, INT64_MAX), 0, most);
}

// A recurring number from -`most` to `most`.
static inline int64_t code_change(model_coder *self, number_kind kind, int64_t value, int64_t most)
{
    int64_t coded = code_signed(&self->range, &self->numbers[kind], value);
    self->damaged |= coded < -most || coded > most;
    return coded < -most || coded > most ? 0 : coded;
}

// A step's code, against one that it is likely to be near.
static inline int code_step(model_coder *self, number_kind kind, int code, int near)
{
    int64_t change = code_change(self, kind, code - near, MAX_STEP_CODE - MIN_STEP_CODE);
    return (int)checked(self, near + change, MIN_STEP_CODE, MAX_STEP_CODE);
}

// A decoder makes the plane first.
static inline void code_new_plane(model_coder *self, const plane_hints *hints, size_t length,
                                  int levels, plane *values)
{
    if (is_decoding(self) &&
        (has_failed(self) || !plane_init(values, length, levels, self->memory)))
        return;
    code_plane(&self->range, &self->planes, hints, values);
}

// Reports the bits since the last call as belonging to `part`.
static inline void bill(model_coder *self, block_part part)
{
    if (!self->report)
        return;
    double bits = range_coder_bits(&self->range);
    self->report->bits[part] += bits - self->billed;
    self->billed = bits;
}

#endif
