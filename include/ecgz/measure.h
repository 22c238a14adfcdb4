// How far a restored signal is from its original, by the measures of the ECG literature.
#ifndef ECGZ_MEASURE_H
#define ECGZ_MEASURE_H

#include <ecgz/codec.h>

#ifdef __cplusplus
extern "C" {
#endif

// A sample that is invalid in either signal is left out of every figure. A figure is NaN where
// there is nothing to measure. A percentage of a flat original is 0 or infinite.
typedef struct ecgz_measures {
    size_t size;             // Set to sizeof(ecgz_measures) before a call that fills one.
    uint64_t sample_count;   // Valid in both signals.
    uint64_t invalid_count;  // Invalid in both.
    uint64_t unpaired_count; // Valid in one, and invalid or missing in the other.

    double prd;       // Percent of the norm of the original.
    double prdn;      // Percent of its norm about its mean.
    double wwprd;     // Percent, weighted over the bands of five levels of the 9/7 wavelet.
    double rms_error; // In the samples' unit.
    double max_error;

    // A beat runs from 0.361 s before its QRS complex to the same point of the next.
    uint64_t beat_count;
    double beat_prdn; // The mean over the beats.
    double worst_beat_prdn;
} ecgz_measures;

// One beat's share of the measures; lent by the library.
typedef struct ecgz_beat_error {
    uint64_t first; // It spans the samples from `first` up to `end`.
    uint64_t end;
    uint64_t qrs;
    double prdn;
    double rms_error;
    double max_error;
} ecgz_beat_error;

// Measures `count` samples, in converter steps. `signal` gives the rate and the invalid code.
// Beats are looked for in the original, unless the rate is unknown or the signal's units or label
// show that it is no ECG.
ECGZ_API ecgz_status ecgz_measure(const ecgz_signal *signal, const int32_t *original,
                                  const int32_t *restored, size_t count, ecgz_measures *measures,
                                  ecgz_error *error);

// Likewise in any unit, where a value that is not finite is invalid. A `rate` of 0 Hz leaves the
// beats out.
ECGZ_API ecgz_status ecgz_measure_real(double rate, const double *original, const double *restored,
                                       size_t count, ecgz_measures *measures, ecgz_error *error);

// Finds the QRS complexes, by a detector after Pan and Tompkins that is made for 100 to 2000 Hz.
// `*beats` gets their sample numbers in rising order; release it with ecgz_free.
ECGZ_API ecgz_status ecgz_find_beats(const ecgz_signal *signal, const int32_t *samples,
                                     size_t count, uint64_t **beats, size_t *beat_count,
                                     ecgz_error *error);

// The quality groups of Al-Fahoum (2006), which are Table III of the paper.
typedef enum ecgz_grade {
    ECGZ_GRADE_NONE = 0, // The figure is NaN.
    ECGZ_GRADE_EXCELLENT = 1,
    ECGZ_GRADE_VERY_GOOD = 2,
    ECGZ_GRADE_GOOD = 3,
    ECGZ_GRADE_NOT_BAD = 4,
    ECGZ_GRADE_BAD = 5,
} ecgz_grade;

typedef enum ecgz_graded_measure {
    ECGZ_GRADED_PRDN = 0,
    ECGZ_GRADED_WWPRD = 1,
} ecgz_graded_measure;

ECGZ_API ecgz_grade ecgz_grade_of(ecgz_graded_measure measure, double percent);

// The largest percentage that earns `grade`: infinite for the last, NaN for none.
ECGZ_API double ecgz_grade_limit(ecgz_graded_measure measure, ecgz_grade grade);

// Such as "very good"; NULL for none.
ECGZ_API const char *ecgz_grade_name(ecgz_grade grade);

#ifdef __cplusplus
}
#endif

#endif
