// What to ask of the encoder: the method, the error allowed and the effort.
#ifndef ECGZ_OPTIONS_H
#define ECGZ_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <ecgz/error.h>

#ifdef __cplusplus
extern "C" {
#endif

// The numbers are stored in files.
typedef enum ecgz_method {
    ECGZ_METHOD_CODEBOOK = 0,
    ECGZ_METHOD_BASIC = 1,
    ECGZ_METHOD_ALIGNED = 2,
    ECGZ_METHOD_BSPLINE = 3,
    ECGZ_METHOD_HERMITE = 4,
    ECGZ_METHOD_AWT = 5,
    ECGZ_METHOD_AWPT = 6,
} ecgz_method;

// The widest instruction set to use, where the CPU has it.
typedef enum ecgz_simd {
    ECGZ_SIMD_BEST = 0,
    ECGZ_SIMD_PORTABLE = 1,
    ECGZ_SIMD_AVX2 = 2,
    ECGZ_SIMD_AVX512 = 3,
} ecgz_simd;

typedef enum ecgz_unit {
    ECGZ_UNIT_STEPS = 0,    // Steps of the converter.
    ECGZ_UNIT_VOLTS = 1,    // Converted for each signal in V, mV, uV or nV.
    ECGZ_UNIT_PHYSICAL = 2, // Each signal's own physical unit.
} ecgz_unit;

typedef struct ecgz_amount {
    double value;
    ecgz_unit unit;
} ecgz_amount;

#define ECGZ_UNSET (-1.0)
#define ECGZ_MAX_NOTE 65535 // Bytes.

// Told how far the work has come, in any unit; `total` is 0 if unknown. Returning false cancels.
typedef bool ecgz_progress(void *context, uint64_t done, uint64_t total);

// Fill with ecgz_options_init, then set what differs. Later releases add fields at the end.
typedef struct ecgz_options {
    size_t size; // Of the struct that the caller was compiled with.
    ecgz_method method;
    int level; // 1 (fastest) to 9 (smallest); never changes the error allowed.

    // Targets. All that are not ECGZ_UNSET hold, for every signal and block. An amount that cannot
    // be turned into a signal's steps, such as volts for a pressure, does not apply to that signal;
    // if no other target does, the signal is kept exact.
    double prdn; // Percent of the signal's norm about its mean.
    double prd;  // Percent of the norm of the raw sample values.
    ecgz_amount rms_error;
    ecgz_amount max_error;
    bool lossless;

    double block_seconds; // 0 for the default.
    int threads;          // 0 for every core. The output does not depend on it.
    ecgz_simd simd;
    uint64_t seed; // Of the swarms.

    bool beat_model;      // codebook: off leaves the residual coder alone.
    bool rational_shapes; // codebook: off stores every shape as wavelets.
    bool beat_modes;      // codebook: off gives all the beats of a class the same shape.
    bool tones;           // codebook: off does without a model of mains hum.
    bool lead_prediction; // codebook: off predicts no signal from another.

    // The basic and aligned methods.
    double alpha; // Weight of the error against the size, in (0, 1].
    int swarm_size;
    int iterations;
    int pole_bits;             // For each of a pole's angle and radius.
    int coefficient_bits;      // Likewise.
    bool polish;               // Refine the swarm's result by a local search.
    const char *architectures; // Multiplicities, such as "2,4;8;4,4,6"; NULL for Table I.

    // Counts samples, on the caller's thread; may be NULL. Calls on files use that of their
    // ecgz_file_options instead.
    ecgz_progress *progress;
    void *progress_context;

    const char *note; // The caller's own text, to keep in the stream; may be NULL.
} ecgz_options;

// Sets the defaults: ecgz_options_init(&options, sizeof options).
ECGZ_API void ecgz_options_init(ecgz_options *options, size_t size);

// Fails, naming the option, if one is out of range. Encoders check this themselves.
ECGZ_API ecgz_status ecgz_options_check(const ecgz_options *options, ecgz_error *error);

// Such as "codebook"; NULL for a number past the last method.
ECGZ_API const char *ecgz_method_name(ecgz_method method);

// On failure, the message lists the names.
ECGZ_API ecgz_status ecgz_method_from_name(const char *name, ecgz_method *method,
                                           ecgz_error *error);

#ifdef __cplusplus
}
#endif

#endif
