#define SEARCH_RUNS search_runs_avx2
#include "methods/codebook/plane/viterbi_loops.h"
