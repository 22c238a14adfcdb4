#define PRICE_RUNS price_runs_avx512
#define SEARCH_RUNS search_runs_avx512
#include "methods/codebook/plane/price_loops.h"
#include "methods/codebook/plane/viterbi_loops.h"
