#define SEARCH_RUNS search_runs_avx512
#include "methods/codebook/plane/viterbi_loops.h"
