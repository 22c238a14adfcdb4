#define CODE_BAND code_band_avx512
#include "methods/codebook/plane/band_loops.h"
