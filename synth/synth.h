// A synthesized ECG for tests, demonstrations and benchmarks. The same settings give the same
// samples on every platform, and a shorter recording is the start of a longer one. Nothing here
// allocates.
#ifndef ECGZ_SYNTH_H
#define ECGZ_SYNTH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/random.h"

enum {
    SYNTH_MAX_LEADS = 12,
    SYNTH_ELECTRODE_LEADS = 8, // I, II and V1 to V6; the other four are derived from I and II.
    SYNTH_WAVE_COUNT = 7,
    SYNTH_NEARBY_BEATS = 3,
};

typedef struct {
    double rate;          // In Hz.
    int lead_count;       // 1 to SYNTH_MAX_LEADS.
    uint64_t seed;        // Chooses the person's wave shapes as well as the rhythm and noise.
    double steps_per_mv;  // Samples lie about 0, and within 4 mV of it by default.
    double heart_rate;    // Mean beats a minute, 30 to 180.
    double ectopic_share; // Of the beats, 0 to 0.5: premature, and mostly ventricular.
    double wander_mv;     // RMS of the baseline's drift.
    double noise_mv;      // RMS of the muscle and amplifier noise.
    double hum_mv;        // Amplitude of 50 Hz mains hum.
} synth_settings;

// One lead at 360 Hz and 200 steps a millivolt, 72 beats a minute, 4% of them ectopic.
synth_settings synth_defaults(void);

// From six leads on, the standard order: I, II, III, aVR, aVL, aVF, V1 to V6. Below six, the
// first of II, V1, V5, I and V3.
const char *synth_lead_name(const synth_settings *settings, int lead);

// Writes `count` samples of each lead, one lead after another: lead_count * count in all.
void synth_signals(const synth_settings *settings, int32_t *samples, size_t count);

typedef enum {
    SYNTH_NORMAL,
    SYNTH_ATRIAL,
    SYNTH_VENTRICULAR,
} synth_beat_kind;

typedef struct {
    size_t sample; // Nearest to the peak of the QRS complex.
    synth_beat_kind kind;
} synth_beat;

// Returns the number of beats within the first `count` samples, and writes those that fit.
size_t synth_beats(const synth_settings *settings, size_t count, synth_beat *beats,
                   size_t capacity);

// A recording of any length, a frame at a time. The fields of these structs are private.

typedef struct {
    random_source source;
    double mean_interval, ectopic_share;
    double drift;          // Of the heart rate, as a share of the interval.
    double sinus_time;     // When the sinus node last fired, in seconds.
    double time, interval; // The latest beat, and how long after the one before it came.
    synth_beat_kind kind;
} synth_rhythm;

typedef struct {
    double time, rise, fall; // Seconds.
    double dipole[3];        // Millivolts towards the left, the feet and the back.
} synth_wave;

typedef struct {
    bool used;
    random_source source;
    double from, to; // The baseline eases between these.
    double noise;
} synth_electrode;

typedef struct {
    synth_settings settings;
    synth_rhythm rhythm;
    random_source shape_source;
    synth_wave person[SYNTH_VENTRICULAR + 1][SYNTH_WAVE_COUNT];
    synth_wave waves[SYNTH_NEARBY_BEATS][SYNTH_WAVE_COUNT];
    synth_electrode electrodes[SYNTH_ELECTRODE_LEADS];
    double noise_memory, noise_gain;
    uint64_t frame, beat_count, wander_knot;
} synth_stream;

void synth_start(synth_stream *stream, const synth_settings *settings);

// Writes the next `count` frames, each a sample of every lead.
void synth_frames(synth_stream *stream, int32_t *frames, size_t count);

#endif
