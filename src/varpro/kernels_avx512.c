#define VECTOR_BYTES 64
#include "varpro/disc_loops.h"
#include "varpro/mt_loops.h"

const search_kernels search_kernels_avx512 = {project_batch, move_convoy, quantize_points};
