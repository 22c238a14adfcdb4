// Adaptive models for the range coder. Each starts from {0}, knowing nothing.
#ifndef ECGZ_ENTROPY_MODELS_H
#define ECGZ_ENTROPY_MODELS_H

#include "entropy/range_coder.h"

enum {
    BIT_MODEL_MEMORY = 254, // A model follows about this many recent bits.
    NUMBER_MODEL_LENGTHS = 65,
};

typedef struct {
    int16_t lean; // The probability of a 1, less one half.
    uint16_t seen;
} bit_model;

// The chance of a 1. Learning stops short of 0 and 1, so code_bit can take it as it is.
static inline uint32_t bit_model_one(const bit_model *model)
{
    return (uint32_t)(PROBABILITY_ONE / 2 + model->lean);
}

// Counts at first (the Krichevsky-Trofimov estimate), then forgets at a fixed rate.
static inline void bit_model_learn(bit_model *model, bool bit)
{
    int target = bit ? INT16_MAX : -INT16_MAX;
    model->lean = (int16_t)(model->lean + (target - model->lean) / (model->seen + 2));
    model->seen += model->seen < BIT_MODEL_MEMORY;
}

static inline bool code_flag(range_coder *coder, bit_model *model, bool bit)
{
    bit = code_bit(coder, bit_model_one(model), bit);
    bit_model_learn(model, bit);
    return bit;
}

// Codes a value below 2^depth down a binary tree of 2^depth models.
uint32_t code_symbol(range_coder *coder, bit_model *tree, int depth, uint32_t value);

// A number as its bit length in unary, one modelled bit below the leading one, and raw bits.
typedef struct {
    bit_model longer[NUMBER_MODEL_LENGTHS];
    bit_model second[NUMBER_MODEL_LENGTHS];
    bit_model negative;
} number_model;

uint64_t code_unsigned(range_coder *coder, number_model *model, uint64_t value);

// The magnitude, then the sign unless it is zero.
int64_t code_signed(range_coder *coder, number_model *model, int64_t value);

// A number that occurs once, with nothing to learn from: the Exp-Golomb code whose shortest words
// have `order` + 1 bits. The value must be below 2^62; a decoder returns less than 2^63.
uint64_t code_golomb(range_coder *coder, int order, uint64_t value);

#endif
