// A sheet stores shapes end to end as one plane, so that each helps to predict the next.
//
// A shape is stored high-passed (leak_of), and multiplied by the norm of its weights over the
// beats that use it. An error in a sheet then counts as much as one in the signal.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_SHEET_H
#define ECGZ_METHODS_CODEBOOK_MODEL_SHEET_H

#include "methods/codebook/model/frame.h"

enum {
    MAX_SHEET_SHAPES = 256
};

typedef struct {
    size_t shape_count; // 0 if there is no sheet.
    int step_code;
    plane values;
    float *shapes; // From unfold_sheet; see shape_in.
} sheet;

static inline int sheet_levels(const frame *shared)
{
    return bit_length(shared->beats.length) - 3;
}

// Shapes have SHAPE_MARGIN zeros on both sides.
static inline float *shape_in(const frame *shared, float *shapes, size_t index)
{
    return shapes + SHAPE_MARGIN + index * (shared->beats.length + SHAPE_MARGIN);
}

// Room for `count` shapes of zeros. NULL if memory runs out.
static inline float *new_shapes(const frame *shared, size_t count, arena *memory)
{
    return arena_alloc(memory, SHAPE_MARGIN + count * (shared->beats.length + SHAPE_MARGIN),
                       sizeof(float));
}

// `shape_count` is already known, and not 0. `sibling` may be NULL.
void code_sheet(model_coder *coder, const frame *shared, int near_step, const plane *sibling,
                sheet *self);

// Undoes the filter of one stored shape, and divides it by the root of `squared_norm`.
void unfilter_shape(const frame *shared, const float *stored, double squared_norm, float *shape);

// Computes the shapes from the sheet's wavelet coefficients. False if memory runs out.
bool unfold_sheet(const frame *shared, const float *coefficients, const double *squared_norms,
                  sheet *self, arena *memory);

#endif
