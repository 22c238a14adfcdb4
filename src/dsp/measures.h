// Measuring the error of one signal of any length in bounded memory.
#ifndef ECGZ_DSP_MEASURES_H
#define ECGZ_DSP_MEASURES_H

#include <ecgz/measure.h>

#include "base/bytes.h"
#include "base/error.h"

enum {
    WWPRD_BANDS = 6
};

// Sums over pairs of an original value and its error.
typedef struct {
    uint64_t count;
    double sum, squares;
    double error_sum, error_squares, largest_error;
} error_sums;

typedef void beat_visitor(void *context, const ecgz_beat_error *beat);

// Start from zeros with the first three fields set; release with meter_free.
typedef struct {
    double beat_rate;      // The signal's rate in Hz, or 0 to leave the beats out.
    beat_visitor *on_beat; // May be NULL.
    void *context;

    // Originals are summed about the first valid one, so that an offset costs no precision.
    double reference;
    error_sums whole;
    uint64_t invalid_count, unpaired_count;

    // Beats and wavelet bands need a sample's neighbours, so they are settled a window at a time.
    byte_buffer window;
    uint64_t window_first, settled;
    float last_level;
    error_sums bands[WWPRD_BANDS];

    bool in_beat;
    ecgz_beat_error beat;
    error_sums beat_sums;
    uint64_t beat_count;
    double beat_prdn_sum, worst_beat_prdn;
} meter;

// Adds the next samples. A value that is not finite is invalid.
ecgz_status meter_add(meter *state, const double *original, const double *restored, size_t count,
                      ecgz_error *error);

// Fills as much of `measures` as its size allows. Nothing may be added afterwards.
ecgz_status meter_finish(meter *state, ecgz_measures *measures, ecgz_error *error);

void meter_free(meter *state);

// The signal's rate if it may be an ECG, else 0.
double beat_rate_of(const ecgz_signal *signal);

// The samples as a meter takes them.
void samples_to_real(const ecgz_signal *signal, const int32_t *samples, size_t count,
                     double *values);

// Checks the size and the rate of a caller's signal.
ecgz_status check_signal(const ecgz_signal *signal, ecgz_error *error);

#endif
