#define CODE_STRETCH code_stretch_avx512
#include "methods/predictive/kernel_loops.h"
