#define VECTOR_TABLE vector_kernels_portable
#include "dsp/vector_loops.h"

#include <float.h>

#if defined(__FAST_MATH__) || (FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16)
#error "decoding needs strict IEEE floats: no -ffast-math, and -msse2 -mfpmath=sse on 32-bit x86"
#endif

extern const vector_kernels vector_kernels_avx2;
extern const vector_kernels vector_kernels_avx512;

const vector_kernels *vector_kernels_for(ecgz_simd simd)
{
#ifdef __x86_64__
    if (simd == ECGZ_SIMD_AVX512)
        return &vector_kernels_avx512;
    if (simd == ECGZ_SIMD_AVX2)
        return &vector_kernels_avx2;
#endif
    (void)simd;
    return &vector_kernels_portable;
}
