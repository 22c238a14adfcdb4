#define SEARCH_RUNS search_runs_portable
#include "methods/codebook/plane/viterbi_loops.h"
