#include "varpro/kernels.h"

#define VECTOR_BYTES 16
#include "varpro/disc_loops.h"
#include "varpro/mt_loops.h"

static const search_kernels portable = {project_batch, move_convoy, quantize_points};

const search_kernels *search_kernels_for(ecgz_simd simd)
{
    switch (simd) {
#ifdef __x86_64__
    case ECGZ_SIMD_AVX512:
        return &search_kernels_avx512;
    case ECGZ_SIMD_AVX2:
        return &search_kernels_avx2;
#endif
    default:
        return &portable;
    }
}
