#define PRICE_RUNS price_runs_portable
#define SEARCH_RUNS search_runs_portable
#include "methods/codebook/plane/price_loops.h"
#include "methods/codebook/plane/viterbi_loops.h"
