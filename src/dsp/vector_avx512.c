#define VECTOR_TABLE vector_kernels_avx512
#include "dsp/vector_loops.h"
