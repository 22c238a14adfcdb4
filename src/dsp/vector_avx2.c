#define VECTOR_TABLE vector_kernels_avx2
#include "dsp/vector_loops.h"
