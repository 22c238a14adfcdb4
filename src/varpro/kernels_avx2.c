#define VECTOR_BYTES 32
#include "varpro/disc_loops.h"
#include "varpro/mt_loops.h"

const search_kernels search_kernels_avx2 = {project_batch, move_convoy, quantize_points};
