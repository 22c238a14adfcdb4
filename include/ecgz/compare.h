// Comparing two recordings on disk, of any length, in bounded memory.
#ifndef ECGZ_COMPARE_H
#define ECGZ_COMPARE_H

#include <ecgz/measure.h>
#include <ecgz/recording.h>

#ifdef __cplusplus
extern "C" {
#endif

// A signal that both recordings have. Amounts are in steps of the original.
typedef struct ecgz_signal_pair {
    const ecgz_signal *signal; // The original's.
    size_t other_index;        // In the other recording's run.
    uint64_t sample_count;     // Of the shorter of the two.
    bool rescaled;             // The other has its own gain, baseline or unit.
    bool may_be_ecg;           // By its rate, unit and label; only then are beats looked for.

    // NULL and NaN until measured.
    const ecgz_measures *measures;
    double qs;  // The ratio over the PRD (Eq. 21).
    double qsn; // The ratio over the PRDN.
} ecgz_signal_pair;

// Lent until the comparer is freed.
typedef struct ecgz_comparison {
    const ecgz_recording *original;
    const ecgz_recording *other;
    size_t pair_count;
    const ecgz_signal_pair *const *pairs; // In the original's order.

    // NaN until measured, and unless the other is an archive.
    double original_bits; // For each sample.
    double archive_bits;  // For each sample, with every byte of the archive counted.
    double ratio;         // CR: the first over the second.
} ecgz_comparison;

// Samples of one pair, lent for the length of a call. Each pair's come in order, without a break.
typedef struct ecgz_pair_samples {
    size_t pair;
    uint64_t first;
    size_t count;
    const double *original; // NaN where invalid.
    const double *other;    // Likewise.
} ecgz_pair_samples;

typedef void ecgz_samples_visitor(void *context, const ecgz_pair_samples *samples);
typedef void ecgz_beat_visitor(void *context, size_t pair, const ecgz_beat_error *beat);

// Start from zeros, and set `size` to sizeof.
typedef struct ecgz_compare_options {
    size_t size;
    // The bits that a sample of the original counts for; the literature takes 11 for MIT-BIH. With
    // 0 they follow from the size of its files, or for a part of it from its signals' ranges.
    double original_bits;
    ecgz_samples_visitor *on_samples; // May be NULL.
    ecgz_beat_visitor *on_beat;       // May be NULL.
    void *context;
} ecgz_compare_options;

typedef struct ecgz_comparer ecgz_comparer;

// Each path is a recording in any format, or an archive. Signals are paired by label, or by place
// where labels settle nothing. A part that the options choose is taken from the original, and from
// the other too unless that holds the part alone. The options' callbacks must last.
ECGZ_API ecgz_status ecgz_comparer_open(const char *original, const char *other,
                                        const ecgz_file_options *options, ecgz_comparer **comparer,
                                        ecgz_error *error);

ECGZ_API const ecgz_comparison *ecgz_comparer_comparison(const ecgz_comparer *comparer);

// Reads both recordings through, and fills in the comparison. `options` may be NULL.
ECGZ_API ecgz_status ecgz_comparer_measure(ecgz_comparer *comparer,
                                           const ecgz_compare_options *options, ecgz_error *error);

// Reads both through without measuring, as often as is wanted.
ECGZ_API ecgz_status ecgz_comparer_visit(ecgz_comparer *comparer, ecgz_samples_visitor *visit,
                                         void *context, ecgz_error *error);

// Accepts NULL.
ECGZ_API void ecgz_comparer_free(ecgz_comparer *comparer);

#ifdef __cplusplus
}
#endif

#endif
