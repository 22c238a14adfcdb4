// Predicts a beat's class from the classes before it.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_CLASS_MODEL_H
#define ECGZ_METHODS_CODEBOOK_MODEL_CLASS_MODEL_H

#include "methods/codebook/model/rhythm.h"

enum {
    CLASS_CONTEXTS = 8, // Later classes count as the last of these in a context.
    CLASS_INPUTS = 6,
};

// What is known of one question, "is it this class?".
typedef struct {
    bit_model overall;
    bit_model after[CLASS_CONTEXTS];
    bit_model by_pattern[32]; // Which of the last five beats were of this class.
    float lately[2];          // The share of yeses, over a short time and a longer one.
} class_question;

typedef struct {
    int class_count;
    uint8_t past[5]; // The latest first.
    float weights[2][CLASS_INPUTS];
    class_question questions[MAX_CLASSES];
} class_model;

void class_model_init(class_model *self, int class_count);

uint8_t code_class(range_coder *coder, class_model *self, uint8_t class);

#endif
