// Viterbi's search for the cheapest path through a trellis, with a run of values in each vector
// lane. It is compiled once for each instruction set, and all find the same paths.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_VITERBI_H
#define ECGZ_METHODS_CODEBOOK_PLANE_VITERBI_H

#include <stddef.h>

#include "methods/codebook/plane/trellis.h"

enum {
    BATCH_RUNS = 16,
    PRICE_REACH = 6, // Of the neighbours that tell a value's likely size.
};

typedef float batch_row[BATCH_RUNS];

typedef struct {
    // For each place: which way each state was reached, a bit a state, in three words.
    _Alignas(64) int32_t ways[TRELLIS_RUN][3][BATCH_RUNS];
    batch_row values[TRELLIS_RUN + 2 * PRICE_REACH]; // The result.
} viterbi_space;

// Up to BATCH_RUNS runs of coefficients, one in each lane.
typedef struct {
    size_t run_count;
    size_t starts[BATCH_RUNS];
    size_t lengths[BATCH_RUNS];
    size_t length; // Of the longest, at most TRELLIS_RUN. The others end in zeros.
    batch_row *coefficients;
    batch_row *slopes;   // The bits that each unit of a value's magnitude costs.
    batch_row *odd_bits; // What any value costs more in a state that wants an odd one.
} run_batch;

// A path costs its squared error in steps, plus `bit_price` times its bits.
typedef struct {
    const trellis *code;
    run_batch runs;
    float inverse_step;
    float bit_price;
} viterbi_job;

// Sets the slopes and the odd bits, for steps near `step`.
typedef void run_pricer(run_batch *runs, float step, viterbi_space *space);
typedef void run_searcher(const viterbi_job *job, viterbi_space *space);

run_pricer price_runs_portable, price_runs_avx2, price_runs_avx512;
run_searcher search_runs_portable, search_runs_avx2, search_runs_avx512;

#endif
