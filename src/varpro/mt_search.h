// Finds the architecture and the poles that suit a signal: MDHPSO over an MT space, with the poles
// held to a polar grid, and then a local polish. The result does not depend on the instruction set.
#ifndef ECGZ_VARPRO_MT_SEARCH_H
#define ECGZ_VARPRO_MT_SEARCH_H

#include <ecgz/options.h>

#include "base/arena.h"
#include "dsp/circle.h"
#include "varpro/mt_space.h"

typedef struct {
    const mt_space *space; // Borrowed for the life of the search.
    int pole_bits;         // For each of angle and radius: 1 to MAX_POLAR_BITS.
    int swarm_size;        // At least 1.
    int iterations;        // At least 0.
    bool polish;
    size_t longest; // The most samples that will be loaded.
    ecgz_simd simd; // From machine_detect.
} mt_settings;

// A system as a file stores it.
typedef struct {
    size_t architecture; // Its index in the space.
    polar_code poles[MT_MAX_POLES];
} mt_choice;

// The projection of the loaded signal on one system.
typedef struct {
    size_t architecture;
    // Of the samples, summed. It is exact for the analytic signal; in the samples it counts an
    // error in their mean by half.
    double squared_error;
    const complex_number *coefficients; // As mt_synthesize takes them; NULL unless asked for.
} mt_candidate;

typedef struct {
    // To be made least. Unless it needs the coefficients, it must not fall as the error grows.
    double (*cost)(void *context, const mt_candidate *candidate);
    void *context;
    bool needs_coefficients;
    // The search leaves out the highest frequencies that hold this much squared error, and is
    // quicker in proportion. About a third of the error expected is harmless; 0 keeps them all.
    double negligible_error;
    const mt_choice *seeds; // The first particles start from these (section VI-C1).
    size_t seed_count;
    uint64_t random_seed;
} mt_goal;

// All the memory that searches need. For one thread at a time.
typedef struct mt_search mt_search;

// NULL if memory runs out.
mt_search *mt_search_new(arena *owner, const mt_settings *settings);

// Takes 1 to `longest` samples, of any scale, as one period on the circle.
void mt_search_load(mt_search *search, const double *samples, size_t count);

// The best system found for the loaded signal. On a short signal, poles stay far enough from the
// circle for its samples to resolve them.
mt_choice mt_search_run(mt_search *search, const mt_goal *goal);

// The loaded signal's coefficients in any system (Eq. 8), as mt_synthesize takes them. For samples
// of norm 1 and mean 0, their squared magnitudes add up to at most 2 / count; so a change of e in
// one adds |e|^2 count / 2 to the samples' squared error.
void mt_search_coefficients(mt_search *search, const mt_system *system,
                            complex_number *coefficients);

// The system that a choice stands for, with its poles from polar_value.
mt_system mt_search_system(const mt_search *search, const mt_choice *choice);

#endif
