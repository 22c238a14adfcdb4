#define CODE_STRETCH code_stretch_avx2
#include "methods/predictive/kernel_loops.h"
