#define CODE_BAND code_band_portable
#include "methods/codebook/plane/band_loops.h"
