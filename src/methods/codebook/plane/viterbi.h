// Viterbi's search for the cheapest path through a trellis, with a run of values in each vector
// lane. It is compiled once for each instruction set, and all find the same paths.
#ifndef ECGZ_METHODS_CODEBOOK_PLANE_VITERBI_H
#define ECGZ_METHODS_CODEBOOK_PLANE_VITERBI_H

#include <stddef.h>

#include "methods/codebook/plane/trellis.h"

enum {
    BATCH_RUNS = 16
};

typedef float batch_row[BATCH_RUNS];

typedef struct {
    // For each place: which way each state was reached, a bit a state, in three words.
    _Alignas(64) int32_t ways[TRELLIS_RUN][3][BATCH_RUNS];
    batch_row values[TRELLIS_RUN]; // The result.
} viterbi_space;

// A path costs its squared error in steps, plus `bit_price` times its bits.
typedef struct {
    const trellis *code;
    const batch_row *coefficients;
    const batch_row *slopes;   // The bits that each unit of a value's magnitude costs.
    const batch_row *odd_bits; // What any value costs more in a state that wants an odd one.
    size_t length;             // At most TRELLIS_RUN.
    size_t run_count;          // Later lanes may be left out.
    float inverse_step;
    float bit_price;
} viterbi_job;

typedef void run_searcher(const viterbi_job *job, viterbi_space *space);

run_searcher search_runs_portable, search_runs_avx2, search_runs_avx512;

#endif
