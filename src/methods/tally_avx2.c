#define TALLY_TABLE tally_kernels_avx2
#include "methods/tally_loops.h"
