// Steady tones in a track: mains hum, its harmonics, and whatever else whistles.
#ifndef ECGZ_METHODS_PREDICTIVE_HUM_H
#define ECGZ_METHODS_PREDICTIVE_HUM_H

#include "base/error.h"
#include "entropy/range_coder.h"

enum {
    TONE_COUNT_BITS = 4,
    MAX_TONES = (1 << TONE_COUNT_BITS) - 1,
    PITCH_BITS = 15,
    AGILITY_BITS = 3,
};

typedef struct {
    uint16_t pitch;  // In 2^-PITCH_BITS of half the sampling rate.
    uint8_t agility; // How fast its amplitude and phase may change; each step doubles that.
} hum_tone;

typedef struct {
    hum_tone tones[MAX_TONES];
    int count;
} tone_list;

// The share of a sample's error that goes into a tone of agility 0.
#define LEAST_TONE_GAIN 0x1p-12F

// Codes the list in either direction.
void code_tones(range_coder *coder, tone_list *list);

// Encoder: finds the peaks of the spectrum that are worth following. `rate` may be 0.
ecgz_status find_tones(const int32_t *samples, size_t count, double rate, tone_list *list,
                       ecgz_error *error);

#endif
