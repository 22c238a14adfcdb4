// Modes are the ways in which the beats of a class differ from its mean: each is a shape, with a
// weight for every beat of the class.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_MODES_H
#define ECGZ_METHODS_CODEBOOK_MODEL_MODES_H

#include "methods/codebook/model/sheet.h"

enum {
    MAX_CLASS_MODES = 32
};

typedef struct {
    plane values;
    float *weights; // From expand_modes.
} mode;

typedef struct {
    sheet page;                       // A shape for every mode, in order of class.
    uint16_t firsts[MAX_CLASSES + 1]; // Class c has the modes from firsts[c] up to firsts[c + 1].
    mode *list;
} class_modes;

// Weights follow breathing and posture, so they may be stored as wavelets of several depths.
static inline int weight_levels(size_t beat_count, int choice)
{
    return choice == 0   ? 0
           : choice == 1 ? MIN(2, deepest_levels(beat_count))
                         : deepest_levels(beat_count);
}

enum {
    WEIGHT_LEVEL_CHOICES = 3
};

// `sibling` is the mode before in the class, or NULL.
void code_weights(model_coder *coder, size_t beat_count, const plane *sibling, plane *values);

// The most that any class may have, which bounds a decoder's memory.
static inline size_t most_modes(const frame *shared)
{
    return MIN(shared->count / shared->beats.count, MAX_CLASS_MODES);
}

void code_modes(model_coder *coder, const frame *shared, int near_step, class_modes *self);

// The squared norm of a mode's weights, which is nearly that of its values.
double weights_squared_norm(const mode *self);

// Computes the weights and the shapes. False if memory runs out.
bool expand_modes(const frame *shared, class_modes *self, arena *memory);

#endif
