#define CODE_BAND code_band_avx2
#include "methods/codebook/plane/band_loops.h"
