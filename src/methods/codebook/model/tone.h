// A tone, such as mains hum: a carrier whose amplitude and phase change slowly.
#ifndef ECGZ_METHODS_CODEBOOK_MODEL_TONE_H
#define ECGZ_METHODS_CODEBOOK_MODEL_TONE_H

#include "dsp/complex_number.h"
#include "methods/codebook/model/frame.h"

enum {
    MAX_TONES = 8,
    TONE_STRETCH = 1 << 13, // The phase is worked out afresh after this many samples.
};

typedef struct {
    // In turns a sample, times 2^(bit_length(sample count) + 2): below a half.
    uint32_t frequency;
    int step_code;
    // The envelope's values at knots a cell apart, between which it is straight: real parts, then
    // imaginary.
    plane parts[2];
    float *knots[2]; // From expand_tone.
} tone;

typedef struct {
    size_t count;
    tone *list;
} tone_list;

// The carrier from one knot to the next, if its phase starts at 0.
typedef struct {
    float cosines[MAX_CELL_LENGTH];
    float sines[MAX_CELL_LENGTH];
    double turns; // For each sample.
} carrier;

static inline size_t knot_count(const frame *shared)
{
    return cell_count(shared) + 1;
}

static inline int frequency_bits(const frame *shared)
{
    return bit_length(shared->count) + 1;
}

void carrier_init(carrier *self, const frame *shared, uint32_t frequency);

void code_tone(model_coder *coder, const frame *shared, int near_step, tone *self);

// Computes the knots. A value's error then counts as that of a wavelet coefficient at the step.
// False if memory runs out.
bool expand_tone(const frame *shared, tone *self, arena *memory);

// `target` starts at a multiple of TONE_STRETCH.
void add_tone(const frame *shared, const tone *self, float sign, stretch target);

static inline void add_tones(const frame *shared, const tone_list *tones, float sign,
                             stretch target)
{
    for (size_t i = 0; i < tones->count; i++)
        add_tone(shared, &tones->list[i], sign, target);
}

#endif
