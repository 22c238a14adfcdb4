// Generalized variable projection: fits samples with a weighted sum of functions that have
// parameters of their own, and chooses how many of each to use. Equation numbers are those of
// Kovacs, Fridli and Schipp (2020).
//
// The same arguments give the same result. Calls share nothing, so they may run side by side.
#ifndef ECGZ_FIT_H
#define ECGZ_FIT_H

#include <ecgz/codec.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ECGZ_MAX_FIT_SAMPLES (1 << 24)
#define ECGZ_MAX_FIT_VALUES (1 << 27) // Samples times functions, and samples times parameters.

// ---- Function systems

typedef enum ecgz_system_kind {
    ECGZ_SYSTEM_CUSTOM = 0,
    // Malmquist-Takenaka functions, with the samples as one period on the unit circle. Parameters
    // are inverse poles and coefficients are complex, each as a real and an imaginary part; the fit
    // is the real part of the sum.
    ECGZ_SYSTEM_MT = 1,
    // Cubic B-splines. Parameters are the inner knots, rising, in samples from the first.
    ECGZ_SYSTEM_BSPLINE = 2,
    // Hermite functions. Parameters are the dilation and the centre, in samples.
    ECGZ_SYSTEM_HERMITE = 3,
    // The periodic wavelets with the largest coefficients. Parameters are the angles of Eq. 6.
    ECGZ_SYSTEM_WAVELET = 4,
} ecgz_system_kind;

// "custom", "mt", "bspline", "hermite" or "wavelet"; NULL for any other number.
ECGZ_API const char *ecgz_system_name(ecgz_system_kind kind);

// Finds a built-in system. On failure, the message lists the names.
ECGZ_API ecgz_status ecgz_system_from_name(const char *name, ecgz_system_kind *kind,
                                           ecgz_error *error);

typedef enum ecgz_domain {
    ECGZ_DOMAIN_BOX = 0,  // Each parameter is between its bounds.
    ECGZ_DOMAIN_DISC = 1, // Each pair of parameters is a point of the open unit disc.
} ecgz_domain;

// One form that a custom system can take. Set `size` to sizeof and the rest to zero, then what
// differs. In an array, the first one's `size` is the stride.
typedef struct ecgz_architecture {
    size_t size;
    size_t parameter_count;
    size_t function_count;
    // For a box; NULL or infinite for no bound. A swarm needs finite ones.
    const double *lower;
    const double *upper;
    const double *start; // A first guess. May be NULL if a swarm runs.
} ecgz_architecture;

// What a callback is to fill; lent for the call. Both arrays come zeroed.
typedef struct ecgz_basis {
    size_t architecture;
    size_t parameter_count;
    const double *parameters;
    size_t sample_count;
    size_t function_count;
    double *functions; // Function j at sample i is functions[j * sample_count + i].
    double *fixed;     // A term that enters the fit with no coefficient, at each sample.
} ecgz_basis;

// A value that is not finite rules these parameters out. Returning false cancels the fit.
typedef bool ecgz_basis_function(void *context, const ecgz_basis *basis);

// Fills the same arrays with their derivatives by one parameter.
typedef bool ecgz_derivative_function(void *context, const ecgz_basis *basis, size_t parameter);

// Set `size` to sizeof and the rest to zero, then what differs.
typedef struct ecgz_system {
    size_t size;
    ecgz_system_kind kind;

    // A built-in system. Its architectures stand between semicolons: multiplicities for MT, as in
    // "2,4;8;4,4,6", and for the others numbers of functions, as in "8;12;16".
    const char *orders;  // NULL for the system's own list, which for MT is Table I.
    const double *start; // A first guess for the first architecture; may be NULL.
    size_t start_count;

    // A custom system. Swarms step between neighbours, so list the simplest architecture first.
    ecgz_domain domain;
    const ecgz_architecture *architectures;
    size_t architecture_count;
    ecgz_basis_function *basis;
    ecgz_derivative_function *derivative; // NULL for finite differences.
    void *context;
} ecgz_system;

// ---- Fitting

typedef enum ecgz_search {
    ECGZ_SEARCH_AUTO = 0,   // MDHPSO on the disc, MDPSO in a finite box, else none.
    ECGZ_SEARCH_NONE = 1,   // Each architecture from its start.
    ECGZ_SEARCH_PSO = 2,    // A swarm in each architecture's box (Eq. 12).
    ECGZ_SEARCH_MDPSO = 3,  // One swarm across the boxes (Eq. 18 and 19).
    ECGZ_SEARCH_HPSO = 4,   // In each architecture, a hyperbolic swarm pole by pole (Eq. 15).
    ECGZ_SEARCH_MDHPSO = 5, // One hyperbolic swarm across the architectures (Algorithm 1).
} ecgz_search;

// Both methods use the Jacobian of Golub and Pereyra, and stay within the domain.
typedef enum ecgz_refinement {
    ECGZ_REFINE_NONE = 0,
    ECGZ_REFINE_GAUSS_NEWTON = 1,
    ECGZ_REFINE_LEVENBERG_MARQUARDT = 2,
} ecgz_refinement;

// Fill with ecgz_fit_options_init, then set what differs.
typedef struct ecgz_fit_options {
    size_t size;

    // The cost (Eq. 10) is the residual's norm plus two penalties. One is the caller's, for each
    // architecture. The other is Eq. 17's: (1 - alpha) / alpha, times the parameters and functions
    // per sample, times the samples' norm about their mean. With neither, the cost is Eq. 5.
    const double *penalties;
    size_t penalty_count; // 0, or the number of architectures.
    double alpha; // In (0, 1]. ECGZ_UNSET is 0.5 for a built-in system with no penalties, else 1.

    ecgz_search search;
    int swarm_size;
    int iterations;
    int runs; // Independent searches, of which the best is kept.
    uint64_t seed;

    ecgz_refinement refinement;
    int finalists;    // After a swarm, how many of the best architectures are refined; 0 for all.
    int hops;         // On the disc, moved poles are refined until this many in a row fail.
    int max_steps;    // Of one refinement.
    double tolerance; // It has converged when a step gains less than this share of the error.

    // For MT. Usually the sum is fitted to the samples' analytic signal (Eq. 8), whose mean is
    // real. This frees the mean's imaginary part. The fit is a little closer, but the samples
    // hardly determine that part, so the coefficients can be huge.
    bool real_part_only;

    ecgz_simd simd;
} ecgz_fit_options;

ECGZ_API void ecgz_fit_options_init(ecgz_fit_options *options, size_t size);

// Changes the options to refine one finalist, and only roughly. That is many times as fast, and
// suits features of many short signals.
ECGZ_API void ecgz_fit_options_quick(ecgz_fit_options *options);

typedef struct ecgz_fit_result {
    size_t architecture; // Its place in the system's list, from 0.
    const char *order;   // Of a built-in system, as in `orders`; else "".
    size_t parameter_count;
    const double *parameters;
    size_t function_count;
    const double *coefficients; // Of all that fit equally well, those of the least norm.
    const size_t *indices;      // Of each wavelet in the transform, coarsest first; else NULL.
    size_t rank;                // Less than function_count if the functions are dependent.

    size_t sample_count;
    const double *fitted;
    const double *residual; // The samples less the fit, without weights.
    double residual_norm;   // With weights.
    double cost;            // That plus the penalties.

    uint64_t evaluations; // Sets of parameters tried.
    bool converged;       // The refinement met its tolerance, or could gain no more.
} ecgz_fit_result;

// Each sample's error is multiplied by its weight; `weights` may be NULL. A sample must be finite
// unless its weight is 0. `options` may be NULL. Callbacks run on the caller's thread. Release
// `*result` with ecgz_fit_result_free.
ECGZ_API ecgz_status ecgz_fit(const ecgz_system *system, const double *samples,
                              const double *weights, size_t count, const ecgz_fit_options *options,
                              ecgz_fit_result **result, ecgz_error *error);

// Accepts NULL.
ECGZ_API void ecgz_fit_result_free(ecgz_fit_result *result);

// Fails where ecgz_fit would whatever the samples. Otherwise gives the most parameters and the most
// functions that a result can have; either pointer may be NULL.
ECGZ_API ecgz_status ecgz_fit_check(const ecgz_system *system, const ecgz_fit_options *options,
                                    size_t *most_parameters, size_t *most_functions,
                                    ecgz_error *error);

// ---- A whole signal, beat by beat or window by window

typedef enum ecgz_cut {
    ECGZ_CUT_AUTO = 0,  // Beats if the signal seems to be an ECG and has some, else windows.
    ECGZ_CUT_BEATS = 1, // From 0.361 s before each QRS complex to the same point of the next.
    ECGZ_CUT_WINDOWS = 2,
} ecgz_cut;

// Lent for the length of a call. Values are in the signal's physical unit, if its gain is known.
typedef struct ecgz_segment {
    size_t first; // The number of its first sample.
    size_t count;
    uint64_t beat;         // The sample of its QRS complex; ECGZ_UNKNOWN for a window.
    const double *samples; // NaN where invalid.
    // Of the samples less the line from the first to the last; NULL if any is invalid.
    const ecgz_fit_result *fit;
    double prdn; // Percent of the samples' norm about their mean; NaN without a fit.
} ecgz_segment;

// Returning false cancels.
typedef bool ecgz_segment_visitor(void *context, const ecgz_segment *segment);

// Set `size` to sizeof and the rest to zero, then `visit` and what differs.
typedef struct ecgz_segment_options {
    size_t size;
    ecgz_cut cut;
    size_t window; // In samples; 0 for a second but at least 128, or 256 without a rate.
    int threads;   // 0 for every core. The results do not depend on it.
    ecgz_segment_visitor *visit; // Called in order of time, on the caller's thread.
    void *context;
} ecgz_segment_options;

// Fits each segment of `count` samples on its own, with a built-in system. NULL `options` are the
// quick ones.
ECGZ_API ecgz_status ecgz_fit_segments(const ecgz_system *system, const ecgz_signal *signal,
                                       const int32_t *samples, size_t count,
                                       const ecgz_segment_options *segments,
                                       const ecgz_fit_options *options, ecgz_error *error);

#ifdef __cplusplus
}
#endif

#endif
