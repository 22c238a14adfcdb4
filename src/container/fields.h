// The codes for single fields of a catalog. Like the range coder's, each runs in either direction.
#ifndef ECGZ_CONTAINER_FIELDS_H
#define ECGZ_CONTAINER_FIELDS_H

#include "base/arena.h"
#include "entropy/models.h"

typedef struct {
    range_coder coder;
    arena *memory; // For decoded text.
    bool flawed;   // A decoded value was out of range; it and later ones are harmless stand-ins.
    bit_model characters[256];
} field_coder;

// A bit that is set about one time in sixteen.
bool code_rare(field_coder *self, bool bit);

// A bit that is set about half the time.
bool code_even(field_coder *self, bool bit);

// A Golomb code for a number from 0 to `most`.
uint64_t code_count(field_coder *self, int order, uint64_t value, uint64_t most);

// Costs least if it is an early one of the guesses.
int32_t code_guessed(field_coder *self, const int64_t *guesses, size_t count, int32_t value);

// Start from {0}.
typedef struct {
    bit_model negative;
    int last_length; // Of the digits, in bits.
} real_model;

// Any double, to the bit. Those with few decimal digits are short.
double code_real(field_coder *self, real_model *model, double value);

// The shortest decimal that is within rounding error of `value`.
double tidy_real(double value);

// A positive figure, rounded up to three digits. It is shortest near 10^`usual_exponent`.
double code_figure(field_coder *self, int usual_exponent, double value);

// Text of at most `most` bytes, which often starts as `before` does.
const char *code_text(field_coder *self, const char *before, const char *text, size_t most);

#endif
